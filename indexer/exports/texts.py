"""Text for reading and reuse: plain, HTML, DOCX and CSV."""

from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from analyzers.records import RegionKind
from analyzers.text.direction import is_right_to_left
from indexer.catalogue.documents import Document
from indexer.exports.content import Book, Leaf, plain
from indexer.sources.plain_text import as_csv

_DOCX_STYLES = {
    "heading": "Heading 1",
    "running-head": "Header",
    "page-number": "Folio",
    "catchword": "Catchword",
    "footnote": "Footnote Text",
}


def write_text(book: Book, path: Path) -> None:
    """A blank line parts regions, and a form feed ends each page."""
    with path.open("w", encoding="utf-8") as file:
        for leaf in book.leaves():
            blocks = ("".join(f"{line.text}\n" for line in block.lines) for block in leaf.blocks if block.lines)
            file.write("\n".join(blocks) + "\f")


def html_head(document: Document) -> str:
    title, language = escape(plain(document.title)), escape(document.language or "und")
    head = f'<!doctype html>\n<html lang="{language}">\n<meta charset="utf-8">\n<title>{title}</title>\n'
    return f'{head}<h1 dir="auto">{title}</h1>\n'


def html_label(label: str | None) -> str:
    return f'<header class="page-label" dir="auto">[{escape(label)}]</header>\n' if label else ""


def html_section(leaf: Leaf) -> str:
    html = f'<hr>\n<section id="page-{leaf.page.position}">\n{html_label(leaf.page.label)}'
    for block in (block for block in leaf.blocks if block.lines):
        tag, texts = "h2" if block.region.kind == "heading" else "p", [line.text for line in block.lines]
        direction = "rtl" if is_right_to_left(" ".join(texts)) else "ltr"
        body = "<br>\n".join(map(escape, texts))
        html += f'<{tag} class="{block.region.kind}" dir="{direction}">{body}</{tag}>\n'
    return f"{html}</section>\n"


def write_html(book: Book, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write(html_head(book.document))
        for leaf in book.leaves():
            file.write(html_section(leaf))
        file.write("</html>\n")


def new_docx(document: Document) -> Any:
    import docx

    made = docx.Document()
    about = made.core_properties
    about.title, about.author, about.comments = plain(document.title)[:255], plain(document.author)[:255], ""
    return made


def add_label(made: Any, label: str | None) -> None:
    if label:
        made.add_paragraph(f"[{plain(label)}]", style="Caption")


def _docx_style(made: Any, kind: RegionKind) -> str | None:
    """A style that the blank document lacks is added, so that Word can select or hide all furniture of a kind."""
    from docx.enum.style import WD_STYLE_TYPE

    name = _DOCX_STYLES.get(kind)
    if name and name not in made.styles:
        made.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = made.styles["Normal"]
    return name


def add_leaf(made: Any, leaf: Leaf) -> None:
    add_label(made, leaf.page.label)
    for block in (block for block in leaf.blocks if block.lines):
        paragraph = made.add_paragraph(style=_docx_style(made, block.region.kind))
        run = paragraph.add_run("\n".join(plain(line.text) for line in block.lines))
        if is_right_to_left(run.text):
            run.font.rtl = True
            turn_right_to_left(paragraph)


def write_docx(book: Book, path: Path) -> None:
    made = new_docx(book.document)
    for leaf in book.leaves():
        if leaf.page.position > 1:
            made.add_page_break()
        add_leaf(made, leaf)
    made.save(str(path))


def write_csv(book: Book, path: Path) -> None:
    def rows() -> Iterator[list[object]]:
        yield ["page", "line", "region", "text", "corrected", "left", "top", "right", "bottom", "label"]
        for leaf in book.leaves():
            for kind, line in ((block.region.kind, line) for block in leaf.blocks for line in block.lines):
                yield [
                    leaf.page.position,
                    line.number,
                    kind,
                    line.text,
                    int(line.corrected is not None),
                    *leaf.box(line),
                    leaf.page.label,
                ]

    path.write_bytes(as_csv(rows()))


def turn_right_to_left(paragraph: Any) -> None:
    """python-docx has no property for a paragraph's direction."""
    from docx.oxml import OxmlElement

    paragraph._p.get_or_add_pPr().append(OxmlElement("w:bidi"))
