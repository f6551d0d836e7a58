"""Twenty readers use the site on loopback for a minute while a book is indexed, beside one reader on an idle site."""

import re
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import httpx
import numpy as np

from benchmarks.processes import TANQIB
from benchmarks.reports import Given, Table
from benchmarks.sets import NAMES
from benchmarks.site import serving
from tanqib import Library

READERS, SECONDS, THINKING = 20, 60, 2.0


def read(site: str, queries: list[str], seed: int, seconds: float) -> list[tuple[str, float, int]]:
    """Search, look at the first lines' pictures, open a hit, and pause between steps."""
    random, log, deadline = Random(seed), [], time.monotonic() + seconds
    with httpx.Client(base_url=site, timeout=120) as client:

        def get(kind: str, address: str | httpx.URL) -> str:
            answer = client.get(address)
            log.append((kind, answer.elapsed.total_seconds(), answer.status_code))
            return answer.text.replace("&amp;", "&") if kind == "search" else ""

        while time.monotonic() < deadline:
            time.sleep(random.uniform(0, 2 * THINKING))
            results = get("search", httpx.URL("/", params={"q": random.choice(queries)}))
            for picture in re.findall('src="(/iiif/[^"]+)', results)[:3]:
                get("picture", picture)
            time.sleep(random.uniform(0, 2 * THINKING))
            for link in re.findall('href="(/read/[^"]+)', results)[:1]:
                get("page", link)
    return log


def summary(log: list[tuple[str, float, int]]) -> dict[str, object]:
    figures: dict[str, object] = {"Requests": len(log), "Errors": sum(status != 200 for _, _, status in log)}
    for kind in ("search", "picture", "page"):
        middle, slow = np.percentile([seconds for logged, seconds, _ in log if logged == kind], (50, 95)) * 1000
        figures |= {f"{kind.capitalize()}, p50 in ms": round(middle), f"{kind.capitalize()}, p95 in ms": round(slow)}
    return figures


def measure(given: Given) -> list[Table]:
    sets = given.data / "eval"
    queries = (sets / "books" / "queries.txt").read_text("utf-8").split()
    with given.new_library() as scratch:
        with Library(folder := Path(scratch)) as library:
            library.index(sets / "books" / "pages")
        with serving(TANQIB, folder) as client:
            site = str(client.base_url)
            read(site, queries, -1, 0.1)
            alone = read(site, queries, 0, SECONDS / 2)
            more = [
                shutil.copytree(sets / name / "pages", folder / f"{name}-{copy}") for copy in range(3) for name in NAMES
            ]
            with (
                subprocess.Popen([*TANQIB, "index", *more, "--workers", "1", "--library", folder]) as indexer,
                ThreadPoolExecutor(READERS) as pool,
            ):
                logs = list(pool.map(lambda seed: read(site, queries, seed, SECONDS), range(READERS)))
                assert indexer.poll() is None, "the indexer ran out of pages"
                indexer.terminate()
    together = summary([row for log in logs for row in log])
    return [Table("The site", {"One reader, idle": summary(alone), f"{READERS} readers, indexing": together}, "ms")]
