"""The names of the Quran's suras, which indexes of verses print in place of their numbers."""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from analyzers.text.folding import bare, words

_NAMES = """الفاتحة/الحمد البقرة آل_عمران النساء المائدة الأنعام الأعراف الأنفال التوبة/براءة يونس هود يوسف الرعد
    إبراهيم الحجر النحل الإسراء/بني_إسرائيل الكهف مريم طه الأنبياء الحج المؤمنون النور الفرقان الشعراء النمل القصص
    العنكبوت الروم لقمان السجدة الأحزاب سبأ فاطر يس الصافات ص الزمر غافر/المؤمن فصلت الشورى الزخرف الدخان الجاثية
    الأحقاف محمد الفتح الحجرات ق الذاريات الطور النجم القمر الرحمن الواقعة الحديد المجادلة الحشر الممتحنة الصف
    الجمعة المنافقون التغابن الطلاق التحريم الملك القلم الحاقة المعارج نوح الجن المزمل المدثر القيامة
    الإنسان/الدهر المرسلات النبأ النازعات عبس التكوير الانفطار المطففين الانشقاق البروج الطارق الأعلى الغاشية الفجر
    البلد الشمس الليل الضحى الشرح/الانشراح التين العلق القدر البينة الزلزلة العاديات القارعة التكاثر العصر الهمزة
    الفيل قريش الماعون الكوثر الكافرون النصر المسد/تبت الإخلاص/التوحيد الفلق الناس"""
_NUMBERS = {bare(name): number for number, names in enumerate(_NAMES.split(), 1) for name in names.split("/")}
_NUMBERS |= {name.removeprefix("ال"): number for name, number in _NUMBERS.items() if name != "العمران"}  # in Persian
_SURA = "سوره"
_LONG_NAME = 6  # letters; it may be misread by one


def sura_named(texts: Sequence[str]) -> int | None:
    """The number of the sura that these words name, if they do nothing else."""
    spelt = "".join(word for word in words(" ".join(texts)) if word.isalpha()).removeprefix(_SURA)
    if spelt in _NUMBERS:
        return _NUMBERS[spelt]
    near = {n for name, n in _NUMBERS.items() if len(name) >= _LONG_NAME and Levenshtein.distance(name, spelt) == 1}
    return near.pop() if len(near) == 1 else None
