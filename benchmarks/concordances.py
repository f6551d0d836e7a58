"""Reading concordances: rendered and worn ones in Arabic and English, the real word index, and rendered indexes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import TypeVar

import numpy as np
from PIL import Image
from rapidfuzz.distance import Indel, LCSseq

from analyzers.arrays import Grey
from analyzers.text.folding import fold, words
from benchmarks.concordance_indexes import PATTERNS as KINDS
from benchmarks.concordance_indexes import IndexEntry, as_scanned, index_page
from benchmarks.concordance_pages import PATTERNS, TrueEntry, concordance_of, set_page
from benchmarks.processes import TANQIB, cost_of
from benchmarks.reports import Given, Table
from benchmarks.typesetting import Type
from tanqib import ConcordanceEntry, Library
from training.corpus import Corpus

PAGES, ROWS, COLUMNS = 20, 30, 2
INDEX_PAGES = 3  # of each kind
_UNSEEN_FONTS = (
    ("Lateef-Regular.ttf", "Arabic"),
    ("Lateef-Bold.ttf", "Arabic"),
    ("Lateef-Regular.ttf", "Western"),
    ("markazi-text-arabic-400-normal.woff2", "Arabic"),
    ("markazi-text-arabic-700-normal.woff2", "Persian"),
    ("Harmattan-Regular.ttf", "Arabic"),
    ("nazli.ttf", "Persian"),
)
_FONTS = {
    "ar": (
        ("Amiri-Regular", "Amiri-Bold"),
        ("NotoNaskhArabic-Regular", "NotoNaskhArabic-Bold"),
        ("Scheherazade-Regular", "Scheherazade-Bold"),
        ("UKIJTuzK", "UKIJTuzKB"),
    ),
    "en": (("DejaVuSerif", "DejaVuSerif-Bold"), ("NotoSerif-Regular", "NotoSerif-Bold")),
}

Known = TypeVar("Known", TrueEntry, IndexEntry)


def measure(given: Given) -> list[Table]:
    columns = {}
    for name, language in (("Arabic", "ar"), ("English", "en")):
        truth = rendered(given, language, folder := given.work / f"concordance-{language}")
        with given.new_library() as library:
            cost = cost_of([*TANQIB, "concordance", folder, "--pattern", PATTERNS[language], "--library", library])
            with Library(library) as opened:
                entries = opened.concordance(opened.documents()[0].id)
        columns[name] = scores(truth, entries) | {"CPU seconds a page": round(cost.processor_seconds / PAGES, 1)}
    concordances = Table("Concordances", columns | {"The real word index": _real(given)}, plotted="right")
    return [concordances, Table("Rendered indexes", {kind: _indexes(given, kind) for kind in KINDS}, plotted="right")]


def rendered_indexes(given: Given, kind: str, seed: int = 0) -> Iterator[tuple[Grey, list[IndexEntry]]]:
    """In typefaces that the number model never saw. A third of the pages are at about 100 dots an inch."""
    text = [word for word in Corpus(given.data / "text").running["ar"][:200_000] if re.fullmatch("[ء-ي]+", word)]
    for n in range(INDEX_PAGES):
        random = Random(f"{kind} {seed} {n}")
        font, digits = random.choice(_UNSEEN_FONTS)
        type_, harshness = Type(given.fonts / font, random.uniform(20, 26)), random.uniform(0.05, 0.5)
        page, truth = index_page(kind, text, type_, random.randrange(10**6), digits=digits, harshness=harshness)
        yield as_scanned(page, (1, 0.7, 0.45)[n % 3], random.random() < 0.4), truth


def _indexes(given: Given, kind: str) -> dict[str, object]:
    (folder := given.work / f"index-{kind}").mkdir(parents=True, exist_ok=True)
    truth, count = [], Counter[str]()
    for n, (page, entries) in enumerate(rendered_indexes(given, kind), 1):
        Image.fromarray(page).save(folder / f"{n}.png")
        truth.append(entries)
    with given.new_library() as scratch, Library(scratch) as library:
        (book,) = library.index(folder, workers=1).documents
        read = library.read_concordance(book, pattern=KINDS[kind])
    for position, entries in enumerate(truth, 1):
        for true, entry in paired(entries, [entry for entry in read if entry.position == position]):
            cited = [tuple(reference.values()) for reference in entry.references]
            is_right = cited == [tuple(map(str, reference)) for reference in true.references]
            count.update(right=is_right, flagged=entry.doubtful, unflagged=not is_right and not entry.doubtful)
            count.update(words=LCSseq.similarity(words(" ".join(true.words)), words(entry.context)))
    total = sum(map(len, truth))
    return {
        "Entries": total,
        "Words right": count["words"] / sum(len(words(" ".join(entry.words))) for page in truth for entry in page),
        "References right": count["right"] / total,
        "Wrong and not flagged": count["unflagged"] / total,
        "Flagged": count["flagged"] / total,
    }


def _real(given: Given) -> dict[str, object]:
    *_, fifth, sixth = Path(__file__).with_name("word_index.txt").read_text("utf-8").splitlines()
    truth = [
        [TrueEntry((word,), 0, (page,)) for word, page in re.findall(r"(\S+) (\d+)", row)]
        for row in ("", "", "", "", fifth, sixth)
    ]
    with given.new_library() as scratch, Library(scratch) as library:
        (book,) = library.index(given.data / "files" / "scan-jbig2.pdf").documents
        return scores(truth, library.read_concordance(book, pattern="page=1-90"))


def rendered(given: Given, language: str, folder: Path, seed: int = 0) -> list[list[TrueEntry]]:
    """Writes the pages, and returns the entries of each."""
    random, size = Random(seed), ROWS * COLUMNS
    if language == "ar":
        text = [word for word in Corpus(given.data / "text").running["ar"] if re.fullmatch("[ء-ي]+", word)]
    else:
        text = re.findall("[A-Za-z]+", (Path(__file__).parents[1] / "LICENSE").read_text("utf-8"))
    first = random.randrange(len(text) - 2 * PAGES * size)
    entries = concordance_of(text[first : first + 2 * PAGES * size], language, random)
    pages = [entries[n * size : (n + 1) * size] for n in range(PAGES)]
    folder.mkdir(parents=True, exist_ok=True)
    for n, on_page in enumerate(pages):
        alef, fonts = random.uniform(19, 27), _FONTS[language][n % len(_FONTS[language])]
        plain, bold = (Type(given.fonts / f"{font}.ttf", alef) for font in fonts)
        harshness = random.uniform(0.3, 0.7)
        if not (path := folder / f"{n + 1}.png").exists():
            Image.fromarray(set_page(on_page, language, plain, bold, COLUMNS, harshness, 100 * seed + n)).save(path)
    return pages


def scores(truth: Sequence[Sequence[TrueEntry]], entries: Sequence[ConcordanceEntry]) -> dict[str, object]:
    """An entry that was not found counts as wrong in every way. A headword must be both picked out and read right."""
    right, count = Counter[str](), sum(map(len, truth))
    for position, page in enumerate(truth, 1):
        for true, read in paired(page, [entry for entry in entries if entry.position == position]):
            right["words"] += LCSseq.similarity(words(" ".join(true.words)), words(read.context))
            right["headwords"] += words(true.words[true.headword]) == words(read.headword)
            right["references"] += [true.reference] == [tuple(reference.values()) for reference in read.references]
    return {
        "Entries": count,
        "Words right": right["words"] / sum(len(entry.words) for page in truth for entry in page),
        "Headwords right": right["headwords"] / count,
        "References right": right["references"] / count,
    }


def paired(truth: Sequence[Known], entries: Sequence[ConcordanceEntry]) -> Iterator[tuple[Known, ConcordanceEntry]]:
    """Keeps the order of both, and makes the pairs as alike as can be."""
    best = np.zeros((len(truth) + 1, len(entries) + 1))
    for i, true in enumerate(truth):
        for j, read in enumerate(entries):
            alike = Indel.normalized_similarity(fold(" ".join(true.words)), fold(read.context))
            best[i + 1, j + 1] = max(best[i, j] + alike, best[i, j + 1], best[i + 1, j])
    i, j = len(truth), len(entries)
    while i and j:
        if best[i, j] == best[i - 1, j]:
            i -= 1
        elif best[i, j] == best[i, j - 1]:
            j -= 1
        else:
            i, j = i - 1, j - 1
            yield truth[i], entries[j]
