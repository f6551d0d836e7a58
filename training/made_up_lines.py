"""Each kind of synthetic line that the line models learn from."""

import re
from dataclasses import replace
from random import Random
from typing import NamedTuple

from analyzers.arrays import Ink
from analyzers.ocr.alphabet import HALF_SPACE, MAGHRIBI_FEH, MARKS, SIGNS, VOWELS, as_seen, as_written
from analyzers.ocr.traits import WESTERN
from indexer.synthetic.hands import Hand, write
from indexer.synthetic.pen import PEN_LETTERS, Pen
from indexer.synthetic.spelling import MAGHRIBI, as_copied, latin_words, marked_like, ornamented, with_habits
from indexer.teaching.samples import TrainingSample
from training import typesetting
from training.corpus import Corpus, modern_words
from training.fonts import FontShelf
from training.lettering import calligraphy, cover_words, display_type
from training.orthographies import as_ottoman, as_quranic, kurdish_words, with_half_spaces, with_signs

_WORD_COUNTS = (1, 2, 3, 4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 10, 11)
_LEAST_INK = 40  # pixels
_ZOOM_OF_CALLIGRAPHY = 1.33  # its ink fills its height evenly, so its spread overstates that height
_ZOOMS_OF_NUMBERS = 0.7, 1.4  # a cell's height is taken from its row, as much as from its own ink
_PERSIAN_SHARES = {"typeset": 0.45, "pen": 0.08, "reed": 0.15}  # of a kind's lines; 0.3 of any other's
_MODERN_SHARES = {"pen": 0.5, "typeset": 0.4}  # likewise; 0.1
_AS_THE_PEN_SPELLS = str.maketrans("کۀ", "كه")
_AS_MAGHRIBI_LOOKS = str.maketrans("فق", MAGHRIBI_FEH + "ف")
_JOINED_QAF = re.compile(r"ڧ(?=\w)")
_TIGHT_SIGN = re.compile(f" (?=[{SIGNS}])")


class Drawn(NamedTuple):
    ink: Ink
    text: str
    untold: str = ""  # the traits that the text cannot be trusted about
    zoom: float = 1


class MadeUpLines:
    def __init__(self, corpus: Corpus, fonts: FontShelf, pashto: list[str]) -> None:
        self._corpus, self._fonts, self._pashto = corpus, fonts, pashto

    def sample(self, kind: str, random: Random) -> TrainingSample:
        while True:
            ink, text, untold, zoom = self._drawn(kind, random)
            if ink.sum() > _LEAST_INK and as_seen(text):
                return replace(TrainingSample.alone(ink, as_written(text), zoom=zoom), untold=untold)

    def _drawn(self, kind: str, random: Random) -> Drawn:
        language = "fa" if random.random() < _PERSIAN_SHARES.get(kind, 0.3) else "ar"
        count = random.choice(_WORD_COUNTS)
        is_modern = random.random() < _MODERN_SHARES.get(kind, 0.1)
        words = (modern_words if is_modern else self._corpus.passage)(language, count, random)
        match kind:
            case "pen" | "reed":
                text, pen = _for_the_pen(words, kind == "reed", random), Pen(random, is_reed=kind == "reed")
                return Drawn(pen.write(text), text, VOWELS if pen.writes_vowels else "")
            case "scribe":
                drawn, text = as_copied(words, random)
                ink = write(drawn, self._fonts.hand(language, random), random)[0]
                return Drawn(ink, marked_like(drawn, text), HALF_SPACE)
            case "display":
                text = ornamented(cover_words(self._corpus, random), random.choice((0, 0, 0, 0.3, 0.8)), 0, random)
                return Drawn(display_type(text, self._fonts, random), text)
            case "calligraphy":  # its marks are ornament, so the text has none
                text = cover_words(self._corpus, random)
                return Drawn(calligraphy(text, self._fonts, random), text, WESTERN, _ZOOM_OF_CALLIGRAPHY)
        text, hand = self._set_in_type(kind, words, language, random)
        drawn = _as_the_printer_spells(text, random) if kind in ("typeset", "vowelled") else text
        if kind == "maghribi":
            drawn = _JOINED_QAF.sub("ف", text.translate(MAGHRIBI))  # which few fonts can join
            text = text.translate(_AS_MAGHRIBI_LOOKS)
        drawn = _TIGHT_SIGN.sub("", drawn) if random.random() < 0.4 else drawn
        zoom = random.uniform(*_ZOOMS_OF_NUMBERS) if kind == "numbers" else 1
        return Drawn(write(drawn, hand, random)[0], text, MARKS if kind == "pashto" else "", zoom)

    def _set_in_type(self, kind: str, words: list[str], language: str, random: Random) -> tuple[str, Hand]:
        """Return a printed line's text, and the typeface for it."""
        fonts, count = self._fonts, len(words)
        match kind:
            case "typeset":
                words = with_half_spaces(words, random) if language == "fa" and random.random() < 0.6 else words
                words = latin_words(count, random) if random.random() < 0.03 else words
                share = random.choice((0, 0, 0, 0, 0, 0.03, 0.1))
                words = [ornamented(word, share, 0, random) for word in words]
                return typesetting.dressed(words, language, random), fonts.typeface(random)
            case "half-spaces":
                words = with_half_spaces(
                    random.choice((modern_words, self._corpus.passage))("fa", count, random), random
                )
                return " ".join(words), _evenly_spaced(fonts.typeface(random, {"book": 2, "text": 3}), random)
            case "maghribi":
                words = self._corpus.passage("ar", count, random)
                words += [word for word in self._corpus.passage("ar", 12, random) if "ف" in word][:2]
                return " ".join(words), fonts.typeface(random, {"book": 3, "maghribi": 1})
            case "leaders":
                text = typesetting.with_leader(words[:3], typesetting.digits_for(language, random), random)
                return text, fonts.typeface(random, {"book": 1, "text": 2})
            case "notes":
                text = typesetting.with_notes(self._corpus.passage("ar", count, random), random)
                return text, fonts.typeface(random, {"book": 1, "text": 2})
            case "vowelled":
                words = typesetting.vowelled(self._corpus.vowelled_passage(count, random), random)
                return typesetting.dressed(words, "ar", random), fonts.typeface(random, {"text": 6, "naskh": 1})
            case "numbers":
                digits = typesetting.digits_for(language, random)
                numbers = [typesetting.number(digits, random) for _ in range(random.choice((1, 1, 1, 1, 2, 3, 6)))]
                numbers = [random.choice(digits[1:])] if random.random() < 0.2 else numbers
                return random.choice((" ", "، ", " - ")).join(numbers), fonts.typeface(random)
            case "signs":
                words = typesetting.vowelled(self._corpus.vowelled_passage(count // 2 + 1, random), random)
                text = typesetting.dressed(with_signs(words, random), "ar", random)
                return text, fonts.typeface(random, {"book": 2, "text": 3})
            case "quranic":
                text = as_quranic(self._corpus.passage("ar", count, random), random)
                return typesetting.dressed(text.split(), "ar", random), fonts.typeface(random, {"book": 1})
            case "ottoman":
                faces = {"book": 3, "naskh": 2, "modern": 1, "nastaliq": 0.5}
                return typesetting.dressed(as_ottoman(words, random), "ar", random), fonts.typeface(random, faces)
            case "kurdish":
                text = typesetting.dressed(kurdish_words(count, random), "ar", random)
                return text, _evenly_spaced(fonts.typeface(random, {"book": 2, "text": 2, "modern": 1}), random)
            case "urdu":
                text = " ".join(modern_words("ur", count + 1, random)) + random.choice(("", "", "۔", "،"))
                is_typeset = random.random() < 0.8
                return text, fonts.typeface(random, {"urdu": 5, "book": 1}) if is_typeset else fonts.hand("ur", random)
            case "pashto":
                return random.choice(self._pashto), fonts.typeface(random, {"book": 1})
        raise ValueError(kind)


def _evenly_spaced(hand: Hand, random: Random) -> Hand:
    """In today's books, a space is plainly wider than the gap at a letter that does not join."""
    return replace(hand, word_gap=random.uniform(0.2, 0.5))


def _as_the_printer_spells(text: str, random: Random) -> str:
    """Return what to draw for a text: perhaps with a printer's own letters, and with stretched joins."""
    if random.random() < 0.2 and set(text).isdisjoint(MARKS + HALF_SPACE):
        text = with_habits(text, 0.3, random)
    return ornamented(text, 0, random.choice((0, 0, 0.08)), random)


def _for_the_pen(words: list[str], is_reed: bool, random: Random) -> str:
    text = as_copied(words, random)[1] if is_reed or random.random() < 0.25 else " ".join(words)
    text = re.sub(r"ی(?=\w)", "ي", text).replace("ی", "ى").translate(_AS_THE_PEN_SPELLS)
    return " ".join("".join(letter for letter in text if letter in PEN_LETTERS).split()) or "و"
