"""The scans as they are, under a layer of invisible text."""

from contextlib import ExitStack
from io import BytesIO
from pathlib import Path

import img2pdf
import pikepdf
from pikepdf import Dictionary, Name, Rectangle

from analyzers.errors import InputError
from analyzers.text.direction import runs_right_to_left
from indexer.exports.content import Book, Leaf, plain
from indexer.exports.pdf_text import FONT_NAME, TextLayer
from indexer.sources.files import Address, kind_of, load_picture, reached

_LONGER_SIDE = 842  # points, as A4: scans seldom state their true size
_SCAN = Name("/Scan")
_SHOWING, _INVISIBLE = {"Tj", "TJ", "'", '"'}, 3
# Each quarter turn anticlockwise, as a matrix on the unit square.
_TURNS = ((1, 0, 0, 1, 0, 0), (0, 1, -1, 0, 1, 0), (-1, 0, 0, -1, 1, 1), (0, -1, 1, 0, 0, 1))
_REFUSALS = (
    img2pdf.ImageOpenError,
    img2pdf.JpegColorspaceError,
    img2pdf.UnsupportedColorspaceError,
    ValueError,
    OSError,
)


def write_pdf(book: Book, path: Path) -> None:
    with ExitStack() as opened, pikepdf.new() as pdf:
        sources: dict[tuple[Path, tuple[str, ...]], pikepdf.Pdf] = {}
        layer, font = TextLayer(), pdf.make_indirect(Dictionary())
        for leaf in (leaf for leaf in book.leaves() if leaf.page.size):
            try:
                scan = _scan_page(leaf, sources, opened)
            except (InputError, pikepdf.PdfError) as error:
                raise InputError(f"page {leaf.page.position}, in {leaf.page.path.name}: {error}") from error
            _add_page(pdf, leaf, pdf.copy_foreign(scan.as_form_xobject()), layer, font)
        if not pdf.pages:
            raise InputError("none of its pages has been read")
        layer.finish(pdf, font)
        pdf.docinfo.Title, pdf.docinfo.Author = plain(book.document.title), plain(book.document.author)
        if runs_right_to_left(book.document.language):
            pdf.Root.ViewerPreferences = Dictionary(Direction=Name.R2L)
        pdf.save(path, min_version="1.5")


def _add_page(pdf: pikepdf.Pdf, leaf: Leaf, scan: pikepdf.Object, layer: TextLayer, font: pikepdf.Object) -> None:
    width, height = leaf.page.read_size
    scale = _LONGER_SIDE / max(width, height)
    page = pdf.add_blank_page(page_size=(max(width * scale, 3), max(height * scale, 3)))
    page.Resources = Dictionary(XObject={str(_SCAN): scan}, Font={str(FONT_NAME): font})
    _drop_invisible_text(scan, set())
    bounds: Rectangle = pikepdf.Matrix(scan.get(Name.Matrix, pikepdf.Matrix())).transform(Rectangle(scan.BBox))  # type: ignore[call-overload, assignment]
    to_unit = pikepdf.Matrix().scaled(1 / bounds.width, 1 / bounds.height).translated(-bounds.llx, -bounds.lly)
    placed = to_unit @ pikepdf.Matrix(*_TURNS[leaf.page.quarter_turns]) @ pikepdf.Matrix().scaled(width, height)
    drawing = f"{scale:.8f} 0 0 {scale:.8f} 0 0 cm q {' '.join(f'{n:.8f}' for n in placed.shorthand)} cm {_SCAN} Do Q\n"
    page.Contents = pdf.make_stream(drawing.encode() + b"".join(layer.draw(line, height) for line in leaf.lines))


def _scan_page(leaf: Leaf, sources: dict[tuple[Path, tuple[str, ...]], pikepdf.Pdf], opened: ExitStack) -> pikepdf.Page:
    """Sources stay open until the export is saved, which is when their image data is copied."""
    address = Address(*leaf.page.address)
    if (key := (leaf.page.path, address.members)) not in sources:
        with reached(leaf.page.path, address) as file:
            if kind_of(file) != "pdf":
                return opened.enter_context(pikepdf.open(BytesIO(_wrapped(file, address.number)))).pages[0]
            sources[key] = opened.enter_context(pikepdf.open(BytesIO(file.read_bytes()) if address.members else file))
    page = sources[key].pages[address.number - 1]
    page.TrimBox = page.cropbox  # it is the trim box that bounds a page made into a form
    return page


def _wrapped(file: Path, number: int) -> bytes:
    """A JPEG or JPEG 2000 goes in unchanged; anything else as its pixels, without loss."""
    with file.open("rb") as opened:
        is_kept = opened.read(8).startswith((b"\xff\xd8", b"\0\0\0\x0cjP"))
    if is_kept:
        try:
            return bytes(img2pdf.convert(file.read_bytes(), first_frame_only=True, layout_fun=_one_size))
        except (*_REFUSALS, img2pdf.ExifOrientationError, img2pdf.AlphaChannelError):
            pass
    picture = load_picture(file, Address((), number), "RGB")
    colours = {colour for _, colour in picture.getcolors(256) or [(0, (0, 1, 2))]}
    if colours <= {(0, 0, 0), (255, 255, 255)}:
        picture = picture.convert("1")
    elif all(len(set(colour)) == 1 for colour in colours):  # type: ignore[arg-type]
        picture = picture.convert("L")
    picture.save(lossless := BytesIO(), "PNG")
    return bytes(img2pdf.convert(lossless.getvalue(), layout_fun=_one_size))


def _one_size(*_: object) -> tuple[float, float, float, float]:
    """The scan is scaled afterwards, so whatever resolution it states is ignored."""
    return 100, 100, 100, 100


def _drop_invisible_text(form: pikepdf.Object, seen: set[tuple[int, int]]) -> None:
    """An earlier OCR layer would be found beside ours."""
    kept, modes = [], [0]
    for instruction in (everything := pikepdf.parse_content_stream(form)):
        operator = str(instruction.operator)
        if operator == "Tr":
            modes[-1] = int(instruction.operands[0])
        elif operator in ("q", "Q"):
            modes = [*modes, modes[-1]] if operator == "q" else modes[:-1] or [0]
        if operator not in _SHOWING or modes[-1] != _INVISIBLE:
            kept.append(instruction)
    if len(kept) < len(everything):
        form.write(pikepdf.unparse_content_stream(kept))
    for _, inner in form.get(Name.Resources, Dictionary()).get(Name.XObject, Dictionary()).items():
        if inner.get(Name.Subtype) == Name.Form and inner.objgen not in seen:
            seen.add(inner.objgen)
            _drop_invisible_text(inner, seen)
