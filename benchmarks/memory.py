"""Peak memory of indexing a PDF, beside that of one ten times as long."""

from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from benchmarks.processes import TANQIB, cost_of
from benchmarks.sets import arguments

PAGES = 15

if __name__ == "__main__":
    given = arguments(__doc__).parse_args()
    scans = [Image.open(path) for path in sorted(given.data.glob("eval/degraded/pages/*"))]
    peaks = []
    for count in (PAGES, 10 * PAGES):
        with TemporaryDirectory(dir=given.work) as scratch:
            first, *rest = (scans[n % len(scans)].copy() for n in range(count))
            first.save(book := Path(scratch, "book.pdf"), save_all=True, append_images=rest)
            peaks.append(
                cost_of([*TANQIB, "index", book, "--workers", 1, "--library", Path(scratch, "library")]).peak_bytes
            )
        print(f"{count} pages: {peaks[-1] >> 20} MB")
    print(f"ratio {peaks[1] / peaks[0]:.2f}")
