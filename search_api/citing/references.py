"""A quotation with its reference and its lasting link, as a footnote has them."""

import unicodedata
from dataclasses import dataclass
from typing import Literal, NamedTuple

from indexer.catalogue.documents import Document
from indexer.catalogue.pages import StoredPage
from search_api.browsing.cuttings import cutting
from search_api.browsing.labels import is_folio
from search_api.citing.quotations import Quotation, TextPlace
from search_api.hits import Rectangle

Wording = Literal["en", "ar", "fa"]
_MODELS_WITHOUT_MARKS = ("line-1", "line-2")  # those of earlier releases


class Terms(NamedTuple):
    comma: str
    quoted: str
    editor: str
    translator: str
    volume: str
    issue: str
    page: str
    pages: str
    folio: str
    image: str
    hijri: str
    solar: str
    unchecked: str
    aligned: str
    marks_unread: str

    def with_eras(self, date: str) -> str:
        return date.replace(" AH", f" {self.hijri}").replace(" SH", f" {self.solar}")


TERMS: dict[Wording, Terms] = {
    "en": Terms(
        ", ", "“{}”", "ed.", "trans.", "vol.", "no.", "p.", "pp.", "fol.", "image", "AH", "SH",
        "This text was read by machine and has not been checked. Compare it with the picture.",
        "This text was fitted to the page from a typed copy, and has not been checked. Compare it with the picture.",
        "The earlier model that read this page left out its vowel marks.",
    ),
    "ar": Terms(
        "، ", "«{}»", "تحقيق", "ترجمة", "ج", "ع", "ص", "ص", "ورقة", "صورة", "هـ", "هـ.ش",
        "هذا النص قراءة آلية لم تُراجَع. قابِله بالصورة.",
        "هذا النص مأخوذ آليًّا من نسخة مرقونة، ولم يُراجَع. قابِله بالصورة.",
        "قرأ هذه الصفحة نموذج أقدم يُغفل التشكيل.",
    ),
    "fa": Terms(
        "، ", "«{}»", "تصحیح", "ترجمهٔ", "ج", "ش", "ص", "صص", "برگ", "تصویر", "ق", "ش",
        "این متن را ماشین خوانده و بازبینی نشده است. آن را با تصویر مقابله کنید.",
        "این متن را ماشین از نسخه‌ای تایپ‌شده برداشته و بازبینی نشده است. آن را با تصویر مقابله کنید.",
        "این صفحه را مدلی قدیمی‌تر خوانده که اِعراب را نمی‌خواند.",
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Citation:
    document: str
    position: int
    label: str | None
    box: Rectangle | None
    quotation: str
    checked: bool  # whether a person typed or confirmed every word of it
    warning: str  # for a quotation that is not
    reference: str
    link: str  # it lasts when pages are added before this one
    picture: str  # the address of the box's picture
    footnote: str  # the quotation, the reference and the link together
    runs_on_to: TextPlace | None = None  # an `until` that would finish its last sentence on the next page


def cite(document: Document, quotation: Quotation, base: str, wording: Wording) -> Citation:
    """`base` is the site's address."""
    page, box, terms = quotation.page, quotation.box, TERMS[wording]
    link = lasting_link(base, page) + (f"?hit={','.join(map(str, box))}" if box else "")
    reference = _reference(document, _place(page, quotation.last_page, terms), terms)
    parts = terms.quoted.format(quotation.text) if quotation.text else "", reference, link
    warning = terms.aligned if quotation.is_aligned else terms.unchecked
    if page.model in _MODELS_WITHOUT_MARKS and not quotation.is_aligned:
        warning += f" {terms.marks_unread}"
    return Citation(
        document=document.id,
        position=page.position,
        label=page.label,
        box=box,
        quotation=quotation.text,
        checked=quotation.checked,
        warning=warning if quotation.text and not quotation.checked else "",
        reference=reference,
        link=link,
        picture=base + cutting(document.id, page.position, page.read_size, box).path if box else "",
        footnote=" ".join(filter(None, parts)),
        runs_on_to=quotation.runs_on_to,
    )


def lasting_link(base: str, page: StoredPage) -> str:
    return f"{base}/link/{page.document}/{page.id}"


def _place(first: StoredPage, last: StoredPage | None, terms: Terms) -> str:
    """Name a page or a range by labels, or else by images. A label that was only inferred is in square brackets."""
    ends = [first, last] if last else [first]
    if not (first.label and all(page.label for page in ends)):
        return f"{terms.image} {'–'.join(str(page.position) for page in ends)}"
    term = terms.folio if is_folio(first.label) else terms.pages if last else terms.page
    return f"{term} {'–'.join(f'[{page.label}]' if page.label_inferred else f'{page.label}' for page in ends)}"


def _reference(document: Document, place: str, terms: Terms) -> str:
    def joined(*parts: str, by: str = terms.comma) -> str:
        return by.join(_closed(part, right_to_left=terms is not TERMS["en"]) for part in parts if part)

    def named(term: str, value: str) -> str:
        return f"{term} {value}" if value else ""

    people = named(terms.editor, document.editor), named(terms.translator, document.translator)
    work = joined(document.author, document.title, *people)
    date = terms.with_eras(document.shown_date)
    imprint = joined(joined(document.place, document.publisher, by=": "), date)
    part = named(terms.volume, document.volume), named(terms.issue, document.issue)
    copy = document.holding_library, document.shelfmark
    return joined(f"{work} ({imprint})" if imprint else work, *copy, *part, place).removesuffix("\u200f") + "."


def _closed(part: str, right_to_left: bool) -> str:
    """Return a part of a reference, with a mark of direction after it if it ends against the reference's direction.

    Without the mark, it would draw the next name or number into its own run.
    """
    strong = [kind for kind in map(unicodedata.bidirectional, part) if kind in ("L", "R", "AL")]
    if not strong or (strong[-1] != "L") == right_to_left:
        return part
    return part + ("\u200f" if right_to_left else "\u200e")
