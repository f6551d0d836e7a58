"""Who edited, translated and published a book, where and when: what its front pages state in so many words."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, get_args

from analyzers.text.folding import bare, words
from analyzers.text.years import year_in
from analyzers.title_page import wording
from analyzers.title_page.roles import folded
from analyzers.title_page.rows import Row

Detail = Literal["editor", "translator", "publisher", "place", "year"]
DETAILS: tuple[Detail, ...] = get_args(Detail)

_HOUSES = folded("دار مكتبة مؤسسة منشورات مطبوعات الهيئة المكتبة انتشارات نشر بنیاد کتابفروشی بنگاه")
_PRESSES = folded("مطبعة المطبعة بمطبعة چاپخانه")
_PUBLISHING = folded("للنشر والنشر للطباعة والتوزيع press publishers")
_OF_ANOTHER_MATTER = folded("الإيداع الفهرسة فهرسة محفوظة كلية جامعة أستاذ ردمك تدمك شابک isbn")
_OF_AN_ADDRESS = folded("هاتف فاكس تلفن تلفون تلفاكس ص ب صب شارع خیابان صندوق tel fax")
_PRINTING = folded("الطبعة طبعة طبع سنة عام چاپ سال الأولى الثانية الثالثة الرابعة الخامسة اول دوم سوم في")
_CITIES = {
    bare(city): city
    for city in """بيروت، القاهرة، دمشق، بغداد، الرياض، جدة، مكة، المدينة المنورة، الدمام، عمان، القدس، الكويت، الدوحة،
    دبي، أبوظبي، الشارقة، المنامة، مسقط، صنعاء، الخرطوم، تونس، الجزائر، الرباط، فاس، الدار البيضاء، مراكش، طرابلس،
    الإسكندرية، بولاق، حلب، حمص، صيدا، الموصل، البصرة، النجف، كربلاء، قم، تهران، طهران، مشهد، اصفهان، شیراز، تبریز،
    کابل، هرات، لاهور، كراتشي، دهلي، لكهنو، بمبئی، كلكته، حيدرآباد، إستانبول، الآستانة، قازان، ليدن، لندن،
    باريس""".replace("\n   ", "").split("، ")
}
_LEGIBLE, _SURE = 0.45, 0.85  # confidences
_YEARS = range(1200, 1500), range(1700, 2100)
_MOST_WORDS = 9  # in a line of an imprint
_RIGHTS = re.compile("محفوظة ل((?:مؤسسة|دار|مكتبة) .+)")
_PARTS = re.compile(r"\s*(?:[-–—:،,؛/()]|\.(?:\s|$))\s*")


class Stated(NamedTuple):
    worth: float
    text: str
    row: Row


def details_in(rows: Sequence[Row]) -> Iterator[tuple[Detail, Stated]]:
    """All that a page states. Of each detail, the one of greatest worth is the likeliest."""
    after_a_name = False
    for row in rows:
        is_short = len(words(row.text)) <= _MOST_WORDS or row.role is not None
        if (holder := _RIGHTS.search(row.text)) and row.confidence >= _LEGIBLE:
            yield "publisher", Stated(1.5 + row.confidence, wording.tidied(holder[1]), row)
        if row.confidence >= _LEGIBLE and not wording.has_any(row.text, _OF_ANOTHER_MATTER):
            if row.role in ("editor", "translator") and (name := wording.as_name(row.text)):
                yield "editor" if row.role == "editor" else "translator", Stated(row.confidence, name, row)
            elif row.role not in ("title", "author", "helper") and is_short:
                yield from (("publisher", found) for found in _publishers(row))
                yield from (("place", found) for found in _places(row))
                yield from (("year", found) for found in _years(row, after_a_name))
        after_a_name = row.role == "author" or wording.name_share(row.text) > 0.6


def _publishers(row: Row) -> Iterator[Stated]:
    parts = [part for part in _PARTS.split(row.text) if part and bare(part) not in _CITIES]
    for number, part in enumerate(parts):
        found = words(part)
        if any(map(str.isdecimal, found)) or not _OF_AN_ADDRESS.isdisjoint(found) or _PUBLISHING.issuperset(found[:1]):
            continue
        if row.role in ("publisher", "imprint") and number == 0 and (len(found) > 1 or row.confidence > _SURE):
            worth = 3
        elif len(found) > 1 and (found[0] in _HOUSES or not _PUBLISHING.isdisjoint(found)):
            worth = 1 if row.role == "printer" else 2
        elif len(found) > 1 and found[0] in _PRESSES:
            worth = 1  # an old book names no other
        else:
            continue
        name = part.rpartition(" ")[0] if len(found) > 2 and found[-1] in _CITIES else part
        yield Stated(worth + row.confidence, wording.tidied(name), row)


def _places(row: Row) -> Iterator[Stated]:
    for part in _PARTS.split(row.text):
        found = [word for word in words(part) if word.isalpha()]
        for start, word in enumerate(found):
            names = word, "".join(found[start : start + 2]), word.removeprefix("ب")
            city = next((_CITIES[name] for name in names if name in _CITIES), None)
            is_apart = len(found) <= 2 or not (_HOUSES | _PRESSES | _PRINTING).isdisjoint(found)
            if city and is_apart:
                worth = 2 if row.role in ("place", "imprint", "publisher") else 0.5 if row.role == "printer" else 1
                yield Stated(worth + row.confidence * (start == 0), city, row)


def _years(row: Row, after_a_name: bool) -> Iterator[Stated]:
    """A year under a name is that of a death. Of several printings, this copy is of the last."""
    found = words(row.text)
    others = [word for word in found if len(word) > 2 and word.isalpha() and word not in _CITIES]
    is_of_printing = row.role in ("year", "imprint") or not _PRINTING.isdisjoint(found[:1])
    is_of_printing |= not (_HOUSES | _PUBLISHING).isdisjoint(found)
    if wording.is_dates(row.text) or not _OF_AN_ADDRESS.isdisjoint(found):
        return
    if not is_of_printing and (len(others) > 1 or any(len(word) > 4 for word in found if word.isdecimal())):
        return
    for place, word in enumerate(found):
        if word.isdecimal() and len(word) == 4 and any(int(word) in years for years in _YEARS):
            era = [after for after in found[place + 1 : place + 3] if len(after) < 3 and after.isalpha()]
            year = year_in(" ".join([word, *era]))
            if year and (is_of_printing or year.calendar == "gregorian" or not after_a_name):
                mark = {"hijri": " هـ", "solar": " ش"}.get(year.calendar or "", "")
                lateness = (year.middle or 0) / 2000 + 0.1 * (year.calendar == "gregorian")
                yield Stated(lateness + 0.2 * (row.confidence > 0.7) + 0.02 * is_of_printing, word + mark, row)
