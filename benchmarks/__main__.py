"""Measures the published figures, prints their tables, and saves them with their plots in WORK."""

import argparse
import shlex
from importlib import import_module
from pathlib import Path

from analyzers.errors import TanqibError
from benchmarks.reports import Given

NAMES = (
    *(
        "quality",
        "bare_print",
        "periodical",
        "answers",
        "romanised",
        "candidates",
        "by_picture",
        "files",
        "limits",
        "layout",
        "teaching",
    ),
    *(
        "duplicates",
        "concordances",
        "entry_doubles",
        "titles",
        "exports",
        "speed",
        "releases",
        "memory",
        "readers",
        "engines",
        "scale",
    ),
    *("writers", "large_catalogue", "alignment", "collation", "rescans", "analyser", "structure"),
)
ON_ANY_PAGES = ("quality", "speed")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "data", type=Path, metavar="DATA", help="the folder with eval/, files/ and text/, or one of transcribed pages"
    )
    parser.add_argument("work", type=Path, metavar="WORK", help="also holds libraries, which later runs reuse")
    parser.add_argument("--only", action="append", choices=NAMES)
    parser.add_argument("--fonts", type=Path, help="from training/fetch-fonts; WORK/fonts by default")
    parser.add_argument("--engine", metavar="URL", help="a search server, for `engines`, `scale` and those below")
    parser.add_argument("--catalogue", metavar="URL", help="PostgreSQL, for `engines`, `writers`, `large_catalogue`")
    parser.add_argument("--size", type=int, action="append", default=[], metavar="PAGES", help="for `scale`")
    parser.add_argument(
        "--peer", type=shlex.split, metavar="COMMAND", help="another release, for `periodical`, `releases` and `scale`"
    )
    asked = parser.parse_args()
    (work := asked.work.resolve()).mkdir(parents=True, exist_ok=True)
    given = Given(
        asked.data.resolve(),
        work,
        asked.fonts or work / "fonts",
        asked.engine,
        tuple(asked.size),
        asked.peer,
        asked.catalogue,
    )
    possible = NAMES if given.has_published_sets else ON_ANY_PAGES
    if not set(asked.only or ()) <= set(possible):
        parser.error(f"{asked.data} has no eval/ folder, so only {' and '.join(possible)} can run")
    for name in asked.only or possible:
        try:
            tables = import_module(f"benchmarks.{name}").measure(given)
        except TanqibError as error:
            parser.exit(error.exit_code, f"{error}\n")
        print(text := "".join(f"{table.markdown()}\n\n" for table in tables), end="", flush=True)
        (work / f"{name}.md").write_text(text, "utf-8")
        for number, table in enumerate(tables, 1):
            table.plot(work / f"{name}-{number}.png")
