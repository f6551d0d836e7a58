"""The real lines and pages that the shipped models learn from, and those kept aside."""

import json
import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import cv2
import numpy as np
from PIL import Image

from analyzers.arrays import Array, Grey
from analyzers.ocr.alphabet import HALF_SPACE, MARKS, VERSE_END, as_seen
from analyzers.ocr.recogniser import Recogniser
from analyzers.ocr.traits import untold_by
from analyzers.segmentation.strips import LinePath, ink_of, measure
from indexer.teaching.samples import TrainingSample
from indexer.teaching.splicing import pieces_of
from training.copies import copied_lines, maghribi_lines, model_labelled_lines

KEPT_ASIDE = frozenset(
    {"print-classical-0", "print-typefaces-0", "sbzb_diez_a_quart_67", "sbzb_glaser_18", "leipzig_vollers_393"}
    | {"scribes-pashto-Kach", "copied-sports"}
)
_ILLEGIBLE = {"vieac_10314", "vieac_8056v"}  # papyri: their outlines are too loose to give a line's path
_BOOK_STARTS = {"print-classical": [794, 2214], "print-typefaces": [351, 2618, 3673]}
_WITH_EVERY_MARK = ("print-menadoc", "print-typefaces", "quran-naskh")  # where a bare transcription means a bare line
_NEARLY_BARE = ("copied", "scribes")  # whose writers add no mark but these, which the texts may lack:
_COMMON_MARKS, _TANWINS = "\u064b\u064f\u0651", "\u064b\u064c\u064d"
# Transcribers spell out the sign ﷺ, so those words do not say what was printed.
_SPELT_SIGN = re.compile("الله عليه|صلي عليه")
# One journal's transcribers typed these in the order that looked right on their screens.
_JUMBLED = re.compile(r"[\u200e\u200fA-Za-z]|\d.*[-()/\[\]]|[-()/\[\]].*\d| \u064b|\d{2}.*\d{2}.*\d{2}")


@dataclass(frozen=True, eq=False)
class TranscribedPage:
    path: Path
    source: str
    grey: Grey
    lines: list[tuple[LinePath, str]]

    def samples(self) -> list[TrainingSample]:
        return [
            TrainingSample.on_page(self.grey, path, text, self.source) for path, text in self.lines if as_seen(text)
        ]


def path_within(page: Grey, polygon: Array) -> LinePath:
    """The path of the line that a transcriber outlined."""
    left, top, width, height = cv2.boundingRect(polygon := polygon.clip(0).astype(np.int32))
    region = page[top : top + height, left : left + width]
    inside = cv2.fillPoly(np.zeros_like(region), [polygon - (left, top)], (1,))
    ink = ink_of(region, max(int(inside.sum() / width * 1.2), 9))
    path = measure(np.clip(ink * 2 - 0.5, 0, 1) * inside)
    return LinePath(path.points + np.array([left, top]), path.height)


def as_found(path: LinePath, rng: np.random.Generator) -> LinePath:
    """A true path with the line finder's overhang, and errors like its own."""
    points = path.points + np.array([0, rng.normal(0, 0.02) * path.height])
    points[[0, -1], 0] += np.array([-0.3, 0.3]) * path.height
    return LinePath(points, path.height * float(np.exp(rng.normal(0.02, 0.06))))


def transcribed_pages(folder: Path) -> Iterator[TranscribedPage]:
    """A folder with `pages/` and `truth.jsonl`."""
    rows = defaultdict(list)
    for row in map(json.loads, (folder / "truth.jsonl").read_text("utf-8").splitlines()):
        rows[row["page"]].append(row)
    for name, lines in sorted(rows.items()):
        grey = np.asarray(Image.open(folder / "pages" / name).convert("L"))
        paths = _evened([path_within(grey, np.array(line["polygon"])) for line in lines])
        texts = [line["text"] for line in lines]
        yield TranscribedPage(folder / "pages" / name, name.split("-")[0], grey, list(zip(paths, texts, strict=True)))


def _evened(paths: list[LinePath]) -> list[LinePath]:
    """Outlines take in bits of neighbouring lines and frames, which inflate the measured height."""
    usual = float(np.percentile([path.height for path in paths], 35))
    middles = np.sort([float(path.points[:, 1].mean()) for path in paths])
    steps = np.diff(middles)[np.diff(middles) > usual / 4]
    usual = min(usual, 1.35 * float(np.median(steps))) if len(steps) > 3 else usual
    return [LinePath(path.points, 0.93 * float(np.clip(path.height, 0.9 * usual, 1.08 * usual))) for path in paths]


def transcriptions(archive: Path) -> Iterator[tuple[str, str, str]]:
    """File, text and book of each line in an archive with a `lines.tsv`."""
    with ZipFile(archive) as members:
        rows = members.read("lines.tsv").decode().splitlines()
    for number, row in enumerate(rows):
        name, text = row.split("\t", 1)
        is_named = archive.stem.startswith("scribes")
        book = name.split("-")[0] if is_named else bisect(_BOOK_STARTS.get(archive.stem, []), number)
        yield name, text, f"{archive.stem}-{book}"


def real_samples(train: Path, work: Path) -> list[TrainingSample]:
    """Every real line under `train` that has a text. They take minutes to cut and align, so they are kept in `work`."""
    samples = kept_in(work / "scans.npz", _cut_scans(sorted(train.glob("lines/*.zip"))))
    samples += kept_in(work / "copies.npz", copied_lines(train / "copied"))
    samples += kept_in(work / "labelled.npz", model_labelled_lines(train / "untranscribed"))
    samples += kept_in(work / "maghribi.npz", maghribi_lines(train / "maghribi"))
    samples += kept_in(work / "pages.npz", _lines_on_pages(train))
    return [replace(sample, untold=_untold_in(sample)) for sample in samples]


def _untold_in(sample: TrainingSample) -> str:
    untold = untold_by(sample.text)
    if sample.source.startswith(_WITH_EVERY_MARK):
        return untold.replace(MARKS, "").replace(HALF_SPACE, "")
    if sample.source == "quran-maghribi":
        return untold + _TANWINS  # its text has other signs for them
    if sample.source.startswith(_NEARLY_BARE):
        return untold.replace(MARKS, _COMMON_MARKS)
    return untold + MARKS


def cut_into_words(hands: Iterable[TrainingSample], work: Path) -> list[TrainingSample]:
    """Return the pieces of handwritten lines, cut where the shipped model sees a gap between words."""
    pieces = (piece for line in hands for piece in pieces_of(line, Recogniser().read(line.found()).words))
    return kept_in(work / "pieces.npz", pieces)


def kept_in(cache: Path, samples: Iterable[TrainingSample]) -> list[TrainingSample]:
    """Return the samples in a file, which is first made from `samples` if there is none."""
    if not cache.exists():
        made = list(samples)
        np.savez(
            cache,
            ink=np.concatenate([s.ink.T for s in made]),
            ends=np.cumsum([s.ink.shape[1] for s in made]),
            about=json.dumps([(s.text, s.source, s.from_page, s.untold) for s in made]),
        )
    with np.load(cache) as stored:
        inks, abouts = np.split(stored["ink"], stored["ends"][:-1]), json.loads(stored["about"].item())
    return [TrainingSample(ink.T, *about) for ink, about in zip(inks, abouts, strict=True)]


def real_pages(train: Path) -> list[TranscribedPage]:
    pages = [*transcribed_pages(train / "manuscripts"), *transcribed_pages(train / "persian")]
    return [page for page in pages if page.source not in _ILLEGIBLE]


def _lines_on_pages(train: Path) -> Iterator[TrainingSample]:
    for page in real_pages(train):
        yield from page.samples()


def _cut_scans(archives: Iterable[Path]) -> Iterator[TrainingSample]:
    scans = []
    for archive in archives:
        with ZipFile(archive) as members:
            for name, text, book in transcriptions(archive):
                if archive.stem.startswith("quran"):
                    text = re.sub(r"\d+", VERSE_END + r"\g<0>", text)
                elif _SPELT_SIGN.search(text) or ("jstor" in book and _JUMBLED.search(text)):
                    continue
                scans.append((members.read(name), text, book))
    with ProcessPoolExecutor() as pool:
        yield from filter(None, pool.map(_cut_scan, *zip(*scans, strict=True), chunksize=100))


def _cut_scan(picture: bytes, text: str, book: str) -> TrainingSample | None:
    grey: Grey = np.asarray(Image.open(BytesIO(picture)).convert("L"))
    if len(grey) > 110:
        grey = cv2.resize(grey, None, fx=90 / len(grey), fy=90 / len(grey), interpolation=cv2.INTER_AREA)
    ink = np.clip(ink_of(grey, len(grey)) * 1.25 - 0.2, 0, 1)
    return TrainingSample.alone(ink, text, book) if len(as_seen(text)) > 3 and ink.sum() > 50 else None
