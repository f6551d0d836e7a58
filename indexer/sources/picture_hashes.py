"""A hash of a page's own picture, which stays the same whatever file holds it.

JPEG, JPEG 2000 and a PDF's fax codings are hashed as they are coded: decoding them is slow, and its result may change
with the decoder. Every other picture is hashed by its grey pixels.
"""

from hashlib import sha256
from pathlib import Path

from PIL import Image

from analyzers.errors import TanqibError
from indexer.sources import images, pdfs
from indexer.sources.files import Address, file_holding, kind_of, load_picture

_DIGITS = 32
_ROWS_AT_ONCE = 32  # copies of a whole page take longer to make than to hash
_JPEG, _JPEG_2000 = b"\xff\xd8", (b"\x00\x00\x00\x0cjP  ", b"\xff\x4f\xff\x51")
_START_OF_SCAN = 0xDA
_METADATA = {*range(0xE0, 0xF0), 0xFE}  # a JPEG's application segments and comments


def picture_hash(path: Path, address: Address) -> str | None:
    """Return the hash of a page, or None if its picture cannot be had. Reading the page will then say why."""
    try:
        with file_holding(path, address) as file:
            parts = _parts(file, address.number)
    except (TanqibError, OSError, MemoryError):
        return None
    digest = sha256()
    for part in parts:
        if isinstance(part, Image.Image):
            digest.update(repr(part.size).encode())
            for top in range(0, part.height, _ROWS_AT_ONCE):
                band = part.crop((0, top, part.width, min(top + _ROWS_AT_ONCE, part.height)))
                digest.update(band.convert("L").tobytes())
        else:
            digest.update(_without_metadata(part) if part.startswith(_JPEG) else part)
    return digest.hexdigest()[:_DIGITS]


def _parts(file: Path, number: int) -> list[bytes | Image.Image]:
    """Return the coded bytes or the pixels that a page's hash is made of."""
    if kind_of(file) == "pdf":
        return pdfs.page_parts(file, number)
    with file.open("rb") as stream:
        is_coded = stream.read(8).startswith((_JPEG, *_JPEG_2000))
    if not is_coded:
        return [load_picture(file, Address((), number))]
    turn = images.stated_turn(file)
    return [file.read_bytes(), b"" if turn is None else turn.name.encode()]


def _without_metadata(jpeg: bytes) -> bytes:
    """Return a JPEG's tables and coded pixels, so that editing its tags does not make it another picture."""
    kept, at = [], len(_JPEG)
    while at + 4 <= len(jpeg) and jpeg[at] == 0xFF and jpeg[at + 1] not in (_START_OF_SCAN, 0xFF):
        end = at + 2 + int.from_bytes(jpeg[at + 2 : at + 4])
        if jpeg[at + 1] not in _METADATA:
            kept.append(jpeg[at:end])
        at = end
    return b"".join([*kept, jpeg[at:]])
