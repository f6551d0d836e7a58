import numpy as np
import pytest

from analyzers.ocr.alphabet import LATIN_WORD
from analyzers.ocr.latin_words import latin_runs, spelt_run
from analyzers.ocr.second_opinions import with_latin_spelt
from analyzers.records import Box, Line, Track, Word
from analyzers.segmentation.found_lines import FoundLine
from benchmarks.typesetting import Sheet, Type
from indexer.synthetic.pages import FONTS

ARABIC, LATIN = (Type(FONTS / f"amiri-{script}-400-normal.woff2", 26) for script in ("arabic", "latin"))


def in_a_row(*texts):
    return [Word(text, n / len(texts), (n + 0.8) / len(texts), 0.9, "model") for n, text in enumerate(texts)]


@pytest.mark.parametrize(
    ("as_it_looks", "meant"),
    [
        ("(New York)", "(New York)"),
        ("( New York )", "(New York)"),
        (".(New York)", "(New York)."),
        ("(New York", "New York)"),
        ("New York)", "(New York"),
        ("،(WHO) report", "(WHO) report،"),
        ("Weil (1871)", "Weil (1871)"),
        ('"Kitab"', '"Kitab"'),
    ],
)
def test_signs_round_latin_words_belong_to_the_arabic_line(as_it_looks, meant):
    line = in_a_row("قال", LATIN_WORD, "كذا")
    spelt = spelt_run(line[1:2], in_a_row(*as_it_looks.split()), line)
    assert " ".join(word.text for word in spelt) == meant


def test_a_run_takes_in_the_brackets_round_it_and_the_numbers_inside_it():
    line = in_a_row("قال", "(", LATIN_WORD, "12", LATIN_WORD, ").", "سنة", "1871", LATIN_WORD)
    assert latin_runs(line) == [line[1:6], line[8:]]


def test_short_and_capital_words_are_spelt(tesseract):
    """The line model's words are placed by hand, as roughly as it places them, so that only the spelling is tested."""
    latin = ["D", "C", "PDF", "UNESCO", "de", "(FAO)", "Weil،", "وBrill"]
    sheet, lines = Sheet(800, 100 * len(latin) + 100), []
    for row, text in enumerate(latin, 1):
        core, x, words = text.strip("و،"), 740, []
        pieces = [(ARABIC, "ونقص فيتامين"), (LATIN, core), (ARABIC, "يضعف العظام")]
        pieces[1:2] = [(ARABIC, "و")] * text.startswith("و") + pieces[1:2] + [(ARABIC, "،")] * text.endswith("،")
        for face, piece in pieces:
            ink = face.set(piece, face is ARABIC)
            x -= ink.shape[1] + (3 if piece == "،" or (face is LATIN and text.startswith("و")) else 12)
            sheet.put(ink, x, 100 * row)
            words.append((x + ink.shape[1], x))
        track = Track.across(Box(x - 15, 100 * row - 33, 745, 100 * row + 19))
        (start, first), (last, end) = ([track.locate(x, 0)[0] for x in words[n]] for n in (0, -1))
        seen = Word(text.replace(core.strip("()"), LATIN_WORD), first + 0.02, first + 0.04, 0.9, "model")
        around = Word("فيتامين", start, first - 0.01, 0.9, "model"), Word("يضعف", last - 0.01, end, 0.9, "model")
        lines.append(Line(track, (around[0], seen, around[1])))
    page = (255 - 255 * sheet.ink).astype(np.uint8)
    spelt = with_latin_spelt(lines, [FoundLine.along(page, line.track) for line in lines], None)
    assert [line.text for line in spelt] == [f"فيتامين {text} يضعف" for text in latin]
