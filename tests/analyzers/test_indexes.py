"""Each kind of index, rendered and read."""

import cv2
import pytest
from rapidfuzz.distance import LCSseq

from analyzers.concordance.entries import Entry
from analyzers.concordance.headwords import with_headwords
from analyzers.concordance.patterns import Pattern
from analyzers.concordance.reading import read_entries
from analyzers.concordance.suras import sura_named
from analyzers.pipeline import ReadingOptions, read_page
from analyzers.text.folding import words
from benchmarks.concordance_indexes import PATTERNS, index_page
from benchmarks.typesetting import Type
from tests.desk import FONT, WORDS


def rendered(kind, digits="Arabic"):
    return index_page(kind, WORDS, Type(FONT, 22), seed=3, digits=digits, harshness=0.1, rows=10)


def read(page, kind) -> list[Entry]:
    lines, pattern = read_page(page, ReadingOptions(language="ar")).lines, Pattern.parse(PATTERNS[kind])
    return with_headwords(read_entries(page, lines, "ar", pattern), pattern.cites_verses)


def spelt(texts):
    return [word for word in words(" ".join(texts)) if word.isalpha()]


@pytest.mark.parametrize(
    ("kind", "digits"), [*((kind, "Arabic") for kind in PATTERNS), ("contents", "Persian"), ("names", "Western")]
)
def test_every_reference_is_read_and_few_are_doubted(kind, digits):
    page, truth = rendered(kind, digits)
    entries = [entry for entry in read(page, kind) if entry.references or entry.see]
    assert [entry.references for entry in entries] == [
        tuple(tuple(map(str, reference)) for reference in true.references) for true in truth
    ]
    pairs = [(spelt(true.words), spelt(entry.texts)) for true, entry in zip(truth, entries, strict=True)]
    assert sum(LCSseq.similarity(*pair) for pair in pairs) > 0.9 * sum(len(true) for true, _ in pairs)
    assert sum(entry.doubtful for entry in entries) <= len(entries) / 4
    if kind != "verses":
        assert all(spelt(entry.texts[slice(*entry.headword)]) == spelt(entry.texts) for entry in entries)


def test_a_last_number_that_no_line_was_found_for_is_still_read():
    page, truth = rendered("names")
    lines = read_page(page, ReadingOptions(language="ar")).lines
    kept = [line for line in lines if words(line.text) not in (["465", "468"], ["468", "465"])]
    entries = read_entries(page, kept, "ar", Pattern.parse(PATTERNS["names"]))
    assert len(kept) < len(lines)
    assert [len(entry.references) for entry in entries if entry.references] == [len(e.references) for e in truth]


def test_an_entry_whose_page_is_blotted_out_is_doubtful_and_stays_apart():
    page, truth = rendered("contents")
    box = [entry for entry in read(page, "contents") if entry.references][2].box
    cv2.ellipse(page, (box.left + 36, box.bottom - 22), (26, 14), 0, 0, 360, (30,), -1)
    entries = [entry for entry in read(page, "contents") if entry.references]
    assert (len(entries), entries[2].doubtful) == (len(truth), True)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("سورة البقرة", 2),
        ("٣ - آل عمران", 3),
        ("سوره بقره", 2),
        ("الناس", 114),
        ("العنكبوث", 29),
        ("الناس جميعا", None),
    ],
)
def test_suras_are_known_by_name(text, number):
    assert sura_named(text.split()) == number
