"""Peak memory of indexing: a PDF beside one ten times as long, and one very large page."""

from pathlib import Path

from PIL import Image

from benchmarks.processes import TANQIB, Cost, cost_of
from benchmarks.reports import Given, Table
from benchmarks.sets import EvaluationSet

PAGES, LARGE_PAGE = 15, 18_000_000


def measure(given: Given) -> list[Table]:
    scans = [Image.open(path) for path in EvaluationSet.named(given, "degraded").scans]
    largest = max(map(Image.open, EvaluationSet.named(given, "manuscripts").scans), key=lambda image: image.width)
    scale = (LARGE_PAGE / (largest.width * largest.height)) ** 0.5
    large = largest.convert("RGB").resize((round(largest.width * scale), round(largest.height * scale)))
    costs = {
        f"{count} pages": _indexing(given, [scans[n % len(scans)].copy() for n in range(count)], "book.pdf")
        for count in (PAGES, 10 * PAGES)
    } | {"An 18-megapixel page": _indexing(given, [large], "page.jpg")}
    columns = {
        name: {"All processes": cost.peak_bytes >> 20, "The largest process": cost.largest_process_bytes >> 20}
        for name, cost in costs.items()
    }
    return [Table("Peak MB, with one worker", columns)]


def _indexing(given: Given, pages: list[Image.Image], name: str) -> Cost:
    with given.new_library() as scratch:
        pages[0].save(path := Path(scratch, name), save_all=len(pages) > 1, append_images=pages[1:])
        return cost_of([*TANQIB, "index", path, "--workers", 1, "--library", Path(scratch, "library")])
