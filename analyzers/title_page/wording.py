"""The words that title pages use around a title: who wrote, who edited, who published."""

import re

from analyzers.text.folding import fold, words


def _folded(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


BY = _folded("تأليف تصنيف بقلم لمؤلفه للمؤلف المؤلف مؤلف صنعة إملاء صنفه ألفه اثر نوشته نگارش نویسنده سروده by von par")
EDITED = _folded(
    """تحقيق بتحقيق حققه حققها وحققه وتحقيق دراسة تقديم قدم راجعه مراجعة اعتنى عني بعناية علق وعلق وتعليق ضبطه صححه
    تصحيح بتصحيح ترجمة ترجمه نقله إشراف إعداد کوشش بکوشش اهتمام باهتمام مصحح مترجم حواشی edited translated editor"""
)
IMPRINT = _folded(
    """دار مكتبة مطبعة المطبعة مؤسسة منشورات الناشر للنشر للطباعة والنشر والتوزيع الطبعة طبع طبعة بيروت القاهرة لبنان
    جامعة كلية وزارة مركز مجمع مطبوعات سلسلة الجزء المجلد حقوق محفوظة انتشارات چاپ چاپخانه نشر تهران بنیاد دانشگاه جلد
    کتابفروشی بسم press university publishers edition volume"""
)
HONOURS = _folded(
    """الإمام الشيخ العلامة الحافظ القاضي الدكتور الأستاذ السيد الفقيه المحدث د أ دکتر استاد حکیم خواجه شیخ مولانا
    dr prof"""
)
_NAMES = _folded(
    """بن ابن أبو أبي بنت عبد الدين محمد أحمد محمود علي حسن الحسن حسين الحسين إبراهيم إسماعيل إسحاق يوسف يعقوب يحيى موسى
    عيسى عمر عمرو عثمان بكر جعفر خالد سعيد سعد سليمان داود مصطفى صالح قاسم القاسم عباس العباس منصور طاهر زيد رضا مهدي
    ناصر هشام مالك حامد الفضل الفرج الله الرحمن میرزا خان زاده پور نژاد"""
)
_NAME_PARTS = re.compile("(?:عبد|ابو).{3,}|.{3,}(?:الدين|زاده)")
_DATES = _folded("المتوفى المتوفي ت متوفای متوفی رحمه")


def name_share(text: str) -> float:
    """Of its words, those that names are made of. An adjective of place or trade counts at the end."""
    alphabetic = [word for word in words(text) if word.isalpha()]
    named = sum(word in _NAMES or word in HONOURS or bool(_NAME_PARTS.fullmatch(word)) for word in alphabetic)
    return (named + (0.7 if alphabetic and alphabetic[-1].endswith("ي") and alphabetic[-1] not in _NAMES else 0)) / max(
        len(alphabetic), 1
    )


def has_any(text: str, listed: frozenset[str]) -> bool:
    return not listed.isdisjoint(words(text))


def says_by(text: str) -> bool:
    return has_any(text, BY) or fold(text).lstrip().startswith(("لل", "لابن", "لابي"))


def is_dates(text: str) -> bool:
    return not _DATES.isdisjoint(words(text)[:1])


def as_name(text: str) -> str:
    """Without "written by", honours and dates. للسيوطي, "by al-Suyuti", gives السيوطي."""
    tokens = re.sub("^لل", "ال", re.sub("^ل(?=[أا]ب[ين])", "", text.strip())).split()
    while tokens and (not (first := words(tokens[0])) or first[0] in BY | HONOURS):
        tokens = tokens[1:]
    end = next((n for n, word in enumerate(tokens) if is_dates(word) or any(map(str.isdecimal, word))), len(tokens))
    return tidied(" ".join(tokens[:end]))


def tidied(text: str) -> str:
    return text.replace("ـ", "").strip(" .,،:;؛-–—()[]«»*/")
