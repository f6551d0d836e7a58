"""DjVu pages, through the DjVuLibre programs."""

import re
import subprocess
from io import BytesIO
from pathlib import Path

from PIL import Image

from analyzers.errors import InputError, MissingToolError
from indexer.sources import images, limits

INSTALL = "sudo apt-get install djvulibre-bin (or: brew install djvulibre)"
_SECONDS = 120


def count_pages(path: Path) -> int:
    with path.open("rb") as file:
        stated = int.from_bytes(file.read(12)[8:], "big")
    if path.stat().st_size < stated:
        raise InputError("the DjVu file is truncated")
    return limits.check_pages(int(_run("djvused", "-e", "n", path)))


def render(path: Path, number: int, mode: str) -> Image.Image:
    if size := re.search(rb"width=(\d+) height=(\d+)", _run("djvused", "-e", f"select {number}; size", path)):
        limits.check_pixels(int(size[1]), int(size[2]))
    picture = _run("ddjvu", "-format=pgm" if mode == "L" else "-format=ppm", f"-page={number}", path)
    return images.load_frame(BytesIO(picture), 1, mode)


def _run(*command: str | Path) -> bytes:
    """Paths are absolute, so none can pass for an option."""
    arguments = [part.absolute() if isinstance(part, Path) else part for part in command]
    try:
        return subprocess.run(arguments, capture_output=True, check=True, timeout=_SECONDS).stdout
    except FileNotFoundError as error:
        raise MissingToolError(f"DjVu needs DjVuLibre. Install it with: {INSTALL}") from error
    except subprocess.SubprocessError as error:
        raise InputError("the DjVu file is damaged") from error
