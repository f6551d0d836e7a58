"""Finds transcription files and the image that each describes, and checks that the two agree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from analyzers.errors import InputError
from indexer.sources.files import Address, load_picture, survey
from indexer.sources.names import in_natural_order, is_clutter
from indexer.transcriptions.parsing import NotATranscriptionError, TranscribedLine, Transcription, read_transcriptions

_SUFFIXES = (".xml", ".hocr", ".html", ".xhtml", ".htm", ".alto")
_SLACK = 2  # pixels

Elsewhere = Callable[[str], Sequence[Path]]  # other places where an image of some name is known to be


@dataclass(frozen=True)
class Paired:
    source: Path
    image: Path
    number: int
    address: Address
    size: tuple[int, int]
    lines: tuple[TranscribedLine, ...]  # in the image's pixels


def pair_all(paths: Sequence[Path], elsewhere: Elsewhere = lambda _: ()) -> list[Paired]:
    """Everything is read and checked here, so that one bad file stops a command before it changes anything."""
    found = [pair(own, _image_of(own, elsewhere)) for path in paths for own in _transcriptions(path)]
    if not found:
        raise InputError(f"{', '.join(map(str, paths))}: no ALTO, PAGE XML or hOCR file with text was found")
    return list({(paired.image, paired.number): paired for paired in found}.values())


def pair(transcription: Transcription, image: Path, number: int | None = None) -> Paired:
    source, stated, number = transcription.source, transcription.size, number or transcription.number
    try:
        addresses = survey(image).pages
        if number > len(addresses):
            raise InputError(f"it has no page {number}")
        size = load_picture(image, address := addresses[number - 1]).size
    except InputError as error:
        raise InputError(f"{source}: its image {image}: {error}") from error
    scale = size[0] / stated[0] if stated and not transcription.in_pixels else 1.0
    if stated and max(abs(ours - theirs * scale) for ours, theirs in zip(size, stated, strict=True)) > _SLACK * (
        1 + 4 * (scale != 1)
    ):
        raise InputError(
            f"{source}: it describes a page of {stated[0]:.0f} by {stated[1]:.0f},"
            f" but {image.name} is of another size, {size[0]} by {size[1]}"
        )
    lines = (
        replace(line, polygon=tuple((x * scale, y * scale) for x, y in line.polygon)) for line in transcription.lines
    )
    return Paired(source, image, number, address, size, tuple(lines))


def _transcriptions(path: Path) -> Iterator[Transcription]:
    if path.is_dir():
        inside = (p for p in path.rglob("*") if p.suffix.lower() in _SUFFIXES or p.name == "truth.jsonl")
        files = [p for p in in_natural_order(inside) if not p.name.startswith(".") and p.is_file()]
    elif path.suffix.lower() in (*_SUFFIXES, ".jsonl") or not path.exists():
        yield from (own for own in read_transcriptions(path) if own.lines)
        return
    else:  # an image, named for the sake of the transcription beside it
        beside = (
            folder / (path.stem + s)
            for folder in (path.parent, path.parent / "page", path.parent / "alto")
            for s in _SUFFIXES
        )
        files = [candidate for candidate in beside if candidate.is_file()][:1]
        if not files:
            raise InputError(f"{path}: no transcription of the same name lies beside it")
    for file in files:
        try:
            yield from (own for own in read_transcriptions(file) if own.lines)
        except NotATranscriptionError:
            continue


def _image_of(transcription: Transcription, elsewhere: Elsewhere) -> Path:
    """Only the last part of the name is used, so a file cannot point outside its own neighbourhood."""
    source = transcription.source.absolute()
    name = PureWindowsPath(transcription.image_name).name
    folders = [
        folder for base in (source.parent, source.parent.parent) for folder in (base, base / "images", base / "pages")
    ]
    for folder in folders:
        if name and (folder / name).is_file():
            return folder / name
    for folder in filter(Path.is_dir, folders):
        for path in sorted(folder.iterdir()):
            is_text = is_clutter(path.name) or path.suffix.lower() in (*_SUFFIXES, ".txt")
            if path.stem == source.stem and path.is_file() and not is_text:
                return path
    if name and len(known := elsewhere(name)) == 1:
        return known[0]
    raise InputError(f"{transcription.source}: its image {name or source.stem} is missing; put it in the same folder")
