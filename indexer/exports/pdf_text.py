"""An invisible text layer.

Each line is one run of glyphs from left to right, as in any typeset PDF, which viewers turn back into
logical order. To keep it one run while each word covers its own ink, a letter gets a code for each width.
"""

import math
import unicodedata
from io import BytesIO

import pikepdf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name

from analyzers.text.direction import flip_left_to_right_runs, is_right_to_left
from analyzers.text.vowel_marks import unvowelled
from indexer.catalogue.lines import StoredLine

FONT_NAME = Name("/TanqibText")
_EM, _ASCENT, _DESCENT = 1000, 750, -250
_WIDTH_STEP, _WIDEST_GLYPH = 20, 3000
_SPACE_WIDTHS = 200, 400  # narrower is not taken for a space, and wider is taken for a gutter
_FONT_SIZE_IN_LINE_HEIGHTS = 0.8  # of the line's height


class TextLayer:
    """Draws lines as invisible text, and then builds the one font that they all use."""

    def __init__(self) -> None:
        self._codes: dict[tuple[str, int], int] = {}

    def draw(self, line: StoredLine, page_height: int) -> bytes:
        """Return the PDF operators that lay a line's words over their ink, in page pixels with y pointing up."""
        track = line.track
        size, (right_x, right_y), (left_x, left_y) = (
            _FONT_SIZE_IN_LINE_HEIGHTS * track.height,
            track.points[0],
            track.points[-1],
        )
        angle, length = math.atan2(left_y - right_y, right_x - left_x), track.length / size * _EM
        words = sorted(line.words, key=lambda word: -word.start - word.end)
        starts = [(1 - word.end) * length for word in words]
        glyphs, pen = [], starts[0]
        for word, following in zip(words, [*starts[1:], None], strict=True):
            letters, end = _in_visual_order(word.text), (1 - word.start) * length
            space = 0.0 if following is None else min(max(following - end, _SPACE_WIDTHS[0]), _SPACE_WIDTHS[1])
            room = (end if following is None else following - space) - pen
            widths = [(letter, room / len(letters)) for letter in letters]
            if space:
                widths.append((" ", space))
            for letter, width in widths:
                width = min(max(round(width / _WIDTH_STEP), 2) * _WIDTH_STEP, _WIDEST_GLYPH)
                glyphs.append(f"{self._codes.setdefault((letter, width), len(self._codes) + 1):04x}")
                pen += width
        cos, sin, along, down = math.cos(angle), math.sin(angle), starts[0] * size / _EM, 0.25 * size
        x, y = left_x + along * cos + down * sin, page_height - left_y + along * sin - down * cos
        matrix = " ".join(f"{value:.4f}" for value in (cos, sin, -sin, cos, x, y))
        return f"BT 3 Tr {FONT_NAME} {size:.2f} Tf {matrix} Tm <{''.join(glyphs)}> Tj ET\n".encode()

    def finish(self, pdf: pikepdf.Pdf, font: pikepdf.Object) -> None:
        """Fill in the font that the pages refer to, now that every code is known."""
        descriptor = Dictionary(
            Type=Name.FontDescriptor, FontName=FONT_NAME, Flags=5, FontBBox=[0, _DESCENT, _EM, _ASCENT], ItalicAngle=0,
            Ascent=_ASCENT, Descent=_DESCENT, CapHeight=_ASCENT, StemV=80, FontFile2=pdf.make_stream(_glyphless_font()),
        )  # fmt: skip
        descendant = Dictionary(
            Type=Name.Font, Subtype=Name.CIDFontType2, BaseFont=FONT_NAME, FontDescriptor=pdf.make_indirect(descriptor),
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            W=[1, [width for _, width in self._codes]], CIDToGIDMap=pdf.make_stream(b"\0\1" * (len(self._codes) + 1)),
        )  # fmt: skip
        font.Type, font.Subtype, font.BaseFont, font.Encoding = Name.Font, Name.Type0, FONT_NAME, Name("/Identity-H")
        font.DescendantFonts, font.ToUnicode = [pdf.make_indirect(descendant)], pdf.make_stream(self._unicode_map())

    def _unicode_map(self) -> bytes:
        """Return the font's ToUnicode CMap, from which a viewer learns the letter of each code."""
        pairs = [f"<{code:04x}> <{letter.encode('utf-16-be').hex()}>" for (letter, _), code in self._codes.items()]
        chunks = (pairs[at : at + 100] for at in range(0, len(pairs), 100))
        rows = [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def 1 begincodespacerange <0000> <ffff> endcodespacerange",
            *(row for chunk in chunks for row in (f"{len(chunk)} beginbfchar", *chunk, "endbfchar")),
            "endcmap CMapName currentdict /CMap defineresource pop end end",
        ]
        return "\n".join(rows).encode()


def _in_visual_order(word: str) -> str:
    """Return a word's letters from left to right. Vowel marks are left out, or viewers would not find the bare word."""
    bare = "".join(c for c in unvowelled(word) if unicodedata.category(c) != "Mn") or word
    return flip_left_to_right_runs(bare)[::-1] if is_right_to_left(word) else bare


def _glyphless_font() -> bytes:
    """Return a TrueType font whose one glyph is blank."""
    names, builder = [".notdef", "blank"], FontBuilder(_EM, isTTF=True)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({})
    builder.setupGlyf({name: TTGlyphPen(None).glyph() for name in names})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (_EM // 2, 0)))
    builder.setupHorizontalHeader(ascent=_ASCENT, descent=_DESCENT)
    builder.setupNameTable({"familyName": "TanqibText", "styleName": "Regular"})
    builder.setupPost()
    out = BytesIO()
    builder.save(out)
    return out.getvalue()
