"""Indexing beside Tesseract and OCRmyPDF, where a page's time goes, two workers beside one, and starting up."""

import cProfile
import pstats
import shutil
import subprocess
import time
from pathlib import Path
from statistics import median

import img2pdf

from analyzers.pipeline import ReadingOptions
from benchmarks.processes import TANQIB, cost_of
from benchmarks.reports import Given, Table
from benchmarks.sets import EvaluationSet
from indexer.pipeline.page_job import PageJob, run_page_job
from indexer.sources.files import Address

COMPARED = "books", "journal", "lowres"
_RUNS = 7


def measure(given: Given) -> list[Table]:
    sets = EvaluationSet.chosen(given, COMPARED)
    first = next(iter(sets.values()))
    first.hits("auto")  # compiles the kernels, as the first use of an installation does
    by_set = {name: _beside_peers(given, dataset) | _floor(dataset) for name, dataset in sets.items()}
    scans = [scan for dataset in sets.values() for scan in dataset.scans]
    together = {"Value": _two_workers(given, scans) | _starting(first)}
    return [Table("Indexing", by_set, "CPU"), Table("All the pages together", together, "Seconds")]


def _beside_peers(given: Given, dataset: EvaluationSet) -> dict[str, object]:
    """Whole commands, with their start-up. Tesseract takes all the pages in one process."""
    with given.new_library() as scratch:
        listing, book, library = (Path(scratch, name) for name in ("pages.txt", "book.pdf", "library"))
        listing.write_text("\n".join(map(str, dataset.scans)), "utf-8")
        peers = {"Tesseract": ["tesseract", listing, "-", "-l", dataset.tesseract_pack, "tsv"]}
        if ocrmypdf := shutil.which("ocrmypdf"):
            book.write_bytes(img2pdf.convert(dataset.scans, layout_fun=img2pdf.get_fixed_dpi_layout_fun((300, 300))))
            peers["OCRmyPDF"] = [ocrmypdf, "--jobs", 1, "-l", dataset.tesseract_pack, book, Path(scratch, "out.pdf")]
        ours = cost_of([*TANQIB, "index", *dataset.scans, "--workers", 1, "--library", library]).processor_seconds
        theirs = {name: cost_of(command, OMP_THREAD_LIMIT="1").processor_seconds for name, command in peers.items()}
        stored = kilobytes_in(library)
    return {
        **{
            f"CPU seconds a page, {n}": round(s / len(dataset.scans), 3) for n, s in ({"Tanqib": ours} | theirs).items()
        },
        **{f"Times faster than {name}": round(seconds / ours, 1) for name, seconds in theirs.items()},
        "Library, kB a page": round(stored / len(dataset.scans)),
    }


def kilobytes_in(library: Path) -> float:
    return sum(path.stat().st_size for path in library.rglob("*")) / 1000


def _floor(dataset: EvaluationSet) -> dict[str, object]:
    """The page job alone, in a process that has already read a page."""
    jobs = [PageJob(0, scan, Address((), 1), ReadingOptions(), "") for scan in dataset.scans]
    run_page_job(jobs[0])
    started = time.perf_counter()
    with cProfile.Profile(builtins=False) as profile:
        for job in jobs:
            run_page_job(job)
    seconds, timed = time.perf_counter() - started, pstats.Stats(profile).stats.items()

    def share(file: str, function: str) -> int:
        return round(100 * sum(t[3] for (path, _, name), t in timed if file in path and name == function) / seconds)

    return {
        "The page job alone, seconds": round(seconds / len(jobs), 3),
        "Of that, decoding the image, %": share("files.py", "load_with_layer"),
        "Of that, running the networks, %": share("onnxruntime", "run"),
    }


def _two_workers(given: Given, scans: list[Path]) -> dict[str, object]:
    seconds = []
    for workers in (1, 2):
        with given.new_library() as library:
            seconds.append(cost_of([*TANQIB, "index", *scans, "--workers", workers, "--library", library]).seconds)
            stored = kilobytes_in(Path(library)) / len(scans)
    return {
        "Seconds to index, one worker": round(seconds[0], 1),
        "Seconds to index, two workers": round(seconds[1], 1),
        "Times faster with two": round(seconds[0] / seconds[1], 2),
        "Library, kB a page": round(stored),
    }


def _starting(dataset: EvaluationSet) -> dict[str, object]:
    def seconds(*command: object) -> float:
        started = time.perf_counter()
        subprocess.run(list(map(str, command)), capture_output=True, check=True)
        return time.perf_counter() - started

    commands = {
        "`python -c pass`": (TANQIB[0], "-c", "pass"),
        "`tanqib --help`": (*TANQIB, "--help"),
        "a cold `tanqib search`": (*TANQIB, "search", "كتاب", "--library", dataset.library),
    }
    return {f"Seconds for {n}": round(median(seconds(*c) for _ in range(_RUNS)), 2) for n, c in commands.items()}
