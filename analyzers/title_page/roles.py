"""What a line says of itself: "written by", "translated by", "publisher", on a title page or a cataloguing slip."""

from functools import lru_cache
from typing import Literal, NamedTuple

from rapidfuzz.distance import Levenshtein

from analyzers.text.folding import bare, fold

Role = Literal["title", "author", "editor", "translator", "helper", "publisher", "printer", "imprint", "place", "year"]


def folded(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


# Where a label has several, as in "prepared and edited by", the first here decides.
_LABELS: dict[Role, frozenset[str]] = {
    "author": folded(
        """تأليف تصنيف بقلم لمؤلفه للمؤلف المؤلف المؤلفة مؤلف المؤلفون صنعة إملاء صنفه ألفه وضعه منشئها لمنشئها لمنشئيها
        لصاحبها نوشته نویسنده نویسندگان سروده نگارش by von par"""
    ),
    "translator": folded("ترجمة ترجمه ترجمها المترجم مترجم مترجمان تعريب عربه نقله برگردان translated translator"),
    "editor": folded(
        """تحقيق بتحقيق التحقيق المحقق حققه حققها اعتنى عني بعناية علق تعليق ضبطه صححه تصحيح بتصحيح قرأه شرحه کوشش بکوشش
        اهتمام باهتمام مصحح محقق حواشی edited editor"""
    ),
    "helper": folded(
        """تقديم قدم راجعه مراجعة تدقيق إشراف بإشراف أشرف الإخراج تصميم قام ویراستار ویرایش طراح صفحه‌آرا"""
    ),
    "publisher": folded("الناشر ناشر publisher"),
    "printer": folded("المطبعة چاپخانه"),
}
_COMPILED = folded("إعداد جمع جمعه أعده گردآوری گردآورنده")  # the author's part, unless an editor's is named with it
_IN_A_LABEL = folded(
    "دراسة و عليه عليها له لها به بنشره ترتيب شرح خرج أحاديثه شواهده وضع فهارسه إلى العربية من مقدمه از"
)
_BEFORE_A_LABEL = folded("دراسة شرح به با مقدمه و")
# These are labels only on a slip, where a colon or a gap follows them.
_SLIP_LABELS: dict[Role, str] = {
    "title": "الكتاب، اسم الكتاب، عنوان الكتاب، العنوان، نام کتاب، عنوان، عنوان و نام پدیدآور، عنوان و پدیدآور",
    "author": "اسم المؤلف، الكاتب، اثر",
    "imprint": "مشخصات نشر، بيانات النشر",
    "publisher": "دار النشر، منشورات، انتشارات",
    "place": "مكان النشر، مكان الطبع، محل الطبع، محل نشر",
    "year": "سنة الطبع، سنة النشر، تاريخ الطبع، تاريخ النشر، الطبعة، سال چاپ، سال نشر، نوبت چاپ، تاریخ چاپ",
}
_ON_A_SLIP = {bare(label): role for role, labels in _SLIP_LABELS.items() for label in labels.split("،")}
_LONGEST_LABEL = 4  # words, on a slip
_MISREAD_FROM = 5  # letters; so long a label is known with one of them wrong


class Statement(NamedTuple):
    role: Role | None
    text: str  # after the label; empty if the line is only a label


@lru_cache(maxsize=4096)
def stated(text: str) -> Statement:
    tokens = text.replace(":", " : ").split()
    for count in range(min(_LONGEST_LABEL, len(tokens)), 0, -1):
        is_set_off = count == len(tokens) or tokens[0] == "مشخصات" or tokens[count].startswith((":", "..", "…"))
        if is_set_off and (on_a_slip := _ON_A_SLIP.get(bare("".join(tokens[:count])))):
            return Statement(on_a_slip, " ".join(tokens[count:]).strip(" :.…"))
    roles, count, is_compiled = set[Role](), 0, False
    for token in tokens:
        word = bare(token)
        forms = {word, word.removeprefix("و")}
        may_be_misread = len(tokens) == 1 or ":" in tokens[1:2] or len(word) > _MISREAD_FROM + 2
        if role := _role_of(forms, may_be_misread):
            roles.add(role)
        elif not _COMPILED.isdisjoint(forms):
            is_compiled = True
        elif word and forms.isdisjoint(_IN_A_LABEL if roles or is_compiled else _BEFORE_A_LABEL):
            break
        count += 1
        if token == ":" and (roles or is_compiled):
            break
    first = next((role for role in _LABELS if role in roles), "author" if is_compiled else None)
    return Statement(first, " ".join(tokens[count:])) if first else Statement(None, text.strip())


def _role_of(forms: set[str], may_be_misread: bool) -> Role | None:
    for role, labels in _LABELS.items():
        if not labels.isdisjoint(forms):
            return role
    for role, labels in _LABELS.items() if may_be_misread else ():
        for label in labels:
            if len(label) >= _MISREAD_FROM and any(Levenshtein.distance(form, label) == 1 for form in forms):
                return role
    return None
