"""What a row's words say of it: how it opens and closes, and whether it is a number. Arabic, Persian and English."""

import re
from typing import NamedTuple

from analyzers.text.folding import fold, is_arabic_script, words

# A note's own mark, as the line model reads it. It often loses the digit, or one of the brackets.
NOTE_MARK = re.compile(
    r"""\s*(?:
        [()\[\]]\s?(?P<bracketed>\d{1,3}|\d\s\d|\*+|[^\W\d]|)\s?[()\[\]]
      | [()\[\]]?\s?(?P<bare>\d{1,3})(?![\d/:٪%]|[,٫٬]\d)\s?[()\[\]]?
      | (?P<star>\*+)
      | (?=\.\s?\w)  # only the stop after it is left
    )(?:\s?[-–ـ.](?!\d))?\s*""",
    re.VERBOSE,
)
PARTING = re.compile(r"[*٭…]|\.\.\.")
_CALL = re.compile(r"(?<=.)[()\[\]]\s?(\d{1,3})\s?[()\[\]]")
_CALL_READ_OR_NOT = re.compile(r"(?<=.)(?:\(\)|[()\[\]]\s?\d{1,2}\s?[()\[\]])")
_LIST_ITEM = re.compile(r"\s*(?:[-–—_•▪●○◆*]|[(\[]?(?:\d{1,4}|[^\W\d])\s?[-–—_ـ.):/](?!\d))")
_ROMAN = re.compile("(?=.)c{0,3}(?:x[cl]|l?x{0,3})(?:i[xv]|v?i{0,3})")
_ORNAMENT_LETTERS = 4  # that an ornament round a number may be read as, or that stand for "page"
_STOPS, _CLOSERS = ".؟?!…۔", "()[]«»\"'﴾﴿{} "
_BRACKETS = "()[]{}﴾﴿"
_AFTER_THE_RHYME = "اويه"  # these only draw it out


def _folded(listed: str) -> frozenset[str]:
    return frozenset(words(listed))


_YEAR = _folded("سنة عام سال")
DIVISIONS = _folded("باب الباب كتاب الكتاب فصل الفصل الجزء القسم بخش گفتار دفتر chapter part book")
_HEADING_WORDS = DIVISIONS | _folded(
    "المبحث مبحث المطلب مطلب الفرع المقدمة مقدمة تمهيد التمهيد الخاتمة خاتمة المحور المقالة المسألة مسألة"
    " فائدة تنبيه ذكر"
    " المصادر المراجع الملخص المستخلص الهوامش فهرس النتائج التوصيات حکایت پیشگفتار دیباچه section introduction abstract"
)
_ORDINALS = _folded("أولا ثانيا ثالثا رابعا خامسا سادسا سابعا ثامنا تاسعا عاشرا")
_NTH = _folded("الأول الثاني الثالث الرابع الخامس السادس السابع الثامن التاسع العاشر اول دوم سوم چهارم پنجم ششم")
_CAPTION_WORDS = _folded("جدول الجدول شكل الشكل صورة الصورة لوحة خريطة مخطط نمودار تصویر نقشه table figure fig plate")


class Wording(NamedTuple):
    letters: str  # folded, without digits or spaces
    word_count: int
    digit_share: float
    is_number: bool
    is_latin: bool
    has_number_at_an_end: bool
    mark: int | None  # the number that it opens with, if that could be a note's; 0 for a mark without one
    is_bracketed: bool  # that mark
    calls: frozenset[int]  # the numbers that it has in brackets
    call_count: int  # of those, and of empty brackets
    is_list_item: bool
    opens_as_heading: bool
    opens_with_ordinal: bool  # or has one as its second word
    opens_as_caption: bool
    opens_with_and: bool
    opens_with_equals: bool  # as the rest of a note from the page before does
    ends_with_stop: bool
    ends_with_colon: bool
    ends_with_comma: bool
    ends_with_bracket: bool
    has_inner_stop: bool  # or a colon, with two or more words after it
    is_in_brackets: bool  # as an old print's headings are
    has_parting: bool  # a sign near its middle, as between the halves of a verse
    rhyme: str


def wording_of(text: str, opens_raised: bool = False) -> Wording:
    """Return what a row's text shows. `opens_raised` says that it has a mark at its start, read or not."""
    found = words(text)
    spelt = [word for word in found if not word.isdecimal()]
    letters, first = "".join(spelt), spelt[0] if spelt else ""
    digits = sum(map(len, found)) - len(letters)
    mark = NOTE_MARK.match(text)
    mark_digits = fold(mark["bracketed"] or mark["bare"] or "").replace(" ", "") if mark else ""
    closing = _CALL.sub("", text).rstrip(_CLOSERS).rstrip("-–—_ ")[-1:]
    return Wording(
        letters,
        len(spelt),
        digits / max(digits + len(letters), 1),
        is_number(text),
        bool(letters) and not any(map(is_arabic_script, spelt)),
        bool(found) and (found[0].isdecimal() or found[-1].isdecimal()),
        (int(mark_digits) if mark_digits.isdecimal() else 0) if mark or opens_raised else None,
        bool(mark) and not set("()[]").isdisjoint(mark[0] if mark else ""),
        calls_in(text),
        len(_CALL_READ_OR_NOT.findall(text)),
        bool(_LIST_ITEM.match(text)),
        first in _HEADING_WORDS,
        first in _ORDINALS or (spelt[1:2] != [] and spelt[1] in _NTH),
        first in _CAPTION_WORDS,
        first.startswith(("و", "ف")),
        text.startswith("="),
        bool(closing) and closing in _STOPS,
        closing == ":",
        bool(closing) and closing in "،,؛;",
        text[-1:] in _CLOSERS,
        bool(re.search(r"\w{2} ?[.:؟!] +\w+ +\w+", text)),
        text[:1] in _BRACKETS and text.rstrip("%٪*")[-1:] in _BRACKETS and not mark,
        bool(PARTING.search(text, int(0.35 * len(text)), int(0.7 * len(text)))),
        rhyme_of(spelt),
    )


def calls_in(text: str) -> frozenset[int]:
    """Return the numbers that a text has in brackets, as the marks of notes are."""
    return frozenset(map(int, _CALL.findall(text))) - {0}


def is_number(text: str) -> bool:
    """Return whether a text is a number as a page has it: digits with at most an ornament, or a roman numeral."""
    found = words(text)
    letters = "".join(word for word in found if not word.isdecimal())
    if any(word.isdecimal() for word in found):
        return len(letters) <= _ORNAMENT_LETTERS and _YEAR.isdisjoint(found)
    return bool(_ROMAN.fullmatch(letters))


def rhyme_of(folded: list[str]) -> str:
    """Return the last consonant of these folded words. A lone letter is a note's mark or an ornament."""
    written = [word for word in folded if len(word) > 1 and not word.isdecimal()]
    return (written[-1].rstrip(_AFTER_THE_RHYME) or written[-1])[-1] if written else ""
