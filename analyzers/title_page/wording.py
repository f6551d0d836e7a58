"""The words that covers and title pages use: in names, in titles, and around them."""

import re
from functools import cache, lru_cache
from math import log

from rapidfuzz import fuzz

from analyzers.ocr.alphabet import DAGGER_ALEF
from analyzers.text.folding import bare, fold, words
from analyzers.text.morphology.analyser import has_dictionary, word_probability
from analyzers.text.signs import SIGNS
from analyzers.title_page.roles import folded, stated
from analyzers.title_page.weights import fitted

IMPRINT = folded(
    """دار مكتبة مطبعة المطبعة مؤسسة منشورات الناشر للنشر للطباعة والنشر والتوزيع الطبعة طبع طبعة بيروت القاهرة لبنان
    جامعة كلية وزارة مركز مجمع مطبوعات سلسلة الجزء المجلد محفوظة قسم شبكة موقع هاتف فاكس الإيداع الفهرسة انتشارات چاپ
    للدراسات للبحوث والأبحاث السنة العدد چاپخانه نشر تهران بنیاد دانشگاه جلد کتابفروشی شابک
    press university publishers edition volume isbn www net com"""
)
HONOURS = folded(
    """الإمام الشيخ العلامة علامة الحافظ القاضي الدكتور الدكتورة الأستاذ الأستاذة أستاذ السيد الفقيه المحدث المفتي فضيلة
    سماحة معالي المرحوم المهندس العالم الفاضل آية العظمى حجة الإسلام د أ دکتر استاد حکیم خواجه شیخ مولانا
    مهندس dr prof"""
)
_NAMES = folded(
    """بن ابن أبو أبي بنت عبد الدين محمد أحمد محمود علي حسن الحسن حسين الحسين إبراهيم إسماعيل إسحاق يوسف يعقوب يحيى موسى
    عيسى عمر عمرو عثمان بكر جعفر خالد سعيد سعد سليمان داود مصطفى صالح قاسم القاسم عباس العباس منصور طاهر زيد رضا مهدي
    ناصر هشام مالك حامد الفضل الفرج الله الرحمن طه أمين توفيق نجيب جمال كمال صلاح عادل طارق وليد سامي سمير نبيل فؤاد
    ياسر ماجد أنور أكرم أيمن حمزة حيدر جواد كاظم باقر صادق مرتضى محسن خليل سالم سلمان فهد فيصل عدنان غسان زكي شوقي رشيد
    فاطمة عائشة زينب مريم ليلى سعاد هدى نوال جورج إلياس ميخائيل جبران أنطون بطرس میرزا خان زاده پور نژاد علیرضا
    محمدرضا غلامحسین امیر بهرام پرویز فریدون منوچهر هوشنگ ایرج داریوش بهمن مسعود مجید حمید سیمین لجنة نخبة جماعة گروه"""
)
_NAME_PARTS = re.compile("(?:عبد|ابو).{3,}|.{3,}(?:الدين|زاده)")
_SHORT_IN_ALEF = re.compile(r"\b\w{,4}ى\W*$")  # folded, the alef maqsura of a short word is a yeh
_DATES = folded("المتوفى المتوفي ت متوفای متوفی")
_BLESSING = re.compile(r"(?:رحمه|حفظه|رضي) الله.*|قدس (?:الله )?سره.*|(?:دام|مد) ?ظله.*|علي(?:ه|ها|هم) السلام")
# A title cannot end with the first of these, and its next line often starts with the second.
_LEADS_ON = folded("في من على إلى عن عند بين مع حول لدى نحو شرح كتاب ديوان مختصر تاريخ رسالة در از به با برای")
_GOES_ON = folded("في فيما من على إلى عن عند بين و مع حول لدى در از به با برای")
_OPENINGS = folded("مقدمة المقدمة إهداء الإهداء تمهيد تقديم الفهرس فهرس المحتويات فهرست پیشگفتار دیباچه هوية")
_FORMULAS = bare("بسم الله الرحمن الرحيم"), bare("عليه السلام"), bare("جميع الحقوق محفوظة")
_RARE, _COMMON = 1e-8, 1e-4  # probabilities of a word in running text
_MUCH_ALIKE = 75  # per cent
_AROUND = " .,،:;؛-–—()[]{}﴿﴾«»*/\\|<>\"'"


@cache
def _names() -> frozenset[str]:
    """Return today's common names, with those that the classical texts have beside "son of"."""
    return _NAMES.union(fitted()["names"])


def name_share(text: str) -> float:
    """Of its words, those that names are made of. An adjective of place or trade counts at the end."""
    alphabetic = [word for word in words(text) if word.isalpha()]
    named = sum(word in _names() or word in HONOURS or bool(_NAME_PARTS.fullmatch(word)) for word in alphabetic)
    is_of_a_place = bool(alphabetic) and alphabetic[-1].endswith("ي") and alphabetic[-1] not in _names()
    is_of_a_place &= not _SHORT_IN_ALEF.search(text)
    return (named + 0.7 * is_of_a_place) / max(len(alphabetic), 1)


@lru_cache(maxsize=1 << 14)
def usualness(word: str, language: str) -> float:
    """Return from 0 to 1 how common a word is, on a scale of logarithms. Misread letters often spell some rare word."""
    probability = word_probability(bare(word), language) if has_dictionary(language) and bare(word).isalpha() else 0
    return min(log(1 + probability / _RARE) / log(_COMMON / _RARE), 1)


def has_any(text: str, listed: frozenset[str]) -> bool:
    return not listed.isdisjoint(words(text))


def has_honour(text: str) -> bool:
    return has_any(" ".join(words(stated(text).text)[:1]), HONOURS)


def is_ascribed(text: str) -> bool:
    """ "By so-and-so" is one letter before the name. It may also be "for", or part of the title."""
    return fold(text).lstrip().startswith(("لل", "لابن", "لابي"))


def is_dates(text: str) -> bool:
    found = words(text)
    is_bracketed = text.lstrip().startswith(("(", ")")) and any(map(str.isdecimal, found[:1]))
    return is_bracketed or not _DATES.isdisjoint(found[:1]) or (found[1:2] == ["سنه"] and found[0].startswith("الم"))


def is_an_opening(text: str) -> bool:
    """The basmala or another formula, or the heading of a preface."""
    found = words(text)
    is_heading = len(found) < 3 and not _OPENINGS.isdisjoint(found[:1])
    return is_heading or "بسم" in found or any(fuzz.ratio(bare(text), said) > _MUCH_ALIKE for said in _FORMULAS)


def leads_on(text: str) -> bool:
    return not _LEADS_ON.isdisjoint(words(text)[-1:]) and not text.rstrip().endswith("علي")  # Ali, not "on"


def goes_on(text: str) -> bool:
    first = "".join(words(text)[:1])
    is_ali = text.split()[:1] == ["علي"] or words(text)[1:2] == ["بن"]
    return (first in _GOES_ON and not is_ali) or first.startswith(("وال", "لل"))


def as_name(text: str) -> str:
    """Without "written by", honours, blessings and dates. للسيوطي, "by al-Suyuti", gives السيوطي."""
    tokens = re.sub("^لل", "ال", re.sub("^ل(?=[أا]ب[ين])", "", stated(text).text)).replace(".", ". ").split()
    before = ""
    if len(tokens) > 3 and bare(tokens[1]) in HONOURS and bare(tokens[0]) not in _names():  # any epithet may lead it
        tokens = tokens[1:]
    while tokens and (len(first := bare(tokens[0])) < 2 or first in HONOURS or (before, first) == ("ايه", "الله")):
        tokens, before = tokens[1:], first
    end = next((n for n, word in enumerate(tokens) if is_dates(word) or any(map(str.isdecimal, word))), len(tokens))
    return tidied(" ".join(tokens[:end]))


def tidied(text: str) -> str:
    """Without the blessings that follow a name, or the specks and marks at its ends."""
    tokens = [token for token in text.replace("ـ", "").replace(DAGGER_ALEF, "").split() if token[0] not in SIGNS]
    for start in range(1, len(tokens)):
        if _BLESSING.fullmatch(" ".join(words(" ".join(tokens[start:])))):
            tokens = tokens[:start]
            break
    while tokens and len(last := bare(tokens[-1])) < 2 and not last.isdecimal():
        tokens.pop()
    return " ".join(tokens).strip(_AROUND)
