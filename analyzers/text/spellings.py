"""One standard spelling for words that countries, centuries and the Quran write differently.

Each rule looks at the letters around it, because a hamza's seat or an alef often does tell words apart: سأل from سئل,
بأس from بؤس, علم from عالم. Queries and pages go through the same rules, so a rule that is too eager costs nothing
unless its result is another word.
"""

import re
from functools import lru_cache

from analyzers.text.folding import fold
from analyzers.text.written import DAGGER, FLOATING_HAMZA, written_words

_CLITICS = "[وف]?(?:[بك]?ال|لل|[بكل])?"
_CONSONANT = "[ب-غف-ه]"
_PRONOUN = "(?:ه|ها|هم|هن|هما|ك|كم|نا|ني)"

_QURANIC = (
    (f"(?<=[ل{DAGGER}])[ء{FLOATING_HAMZA}](?=ا.)", ""),  # الءاخرة
    (f"{DAGGER}ؤا$", "اء"),  # العلمٰؤا
    (f"[وي]{DAGGER}(?=ة)|و{DAGGER}ا$|ى{DAGGER}", "ا"),  # الصلوٰة, الربوٰا, هدىٰهم
    (DAGGER, "ا"),
    (FLOATING_HAMZA, "ء"),
    ("(?<![اي])ءا(?=.)|(?<=^يا)ءا(?=.)", "آ"),  # ءامنوا, القرءان; but قراءات
)
_HAMZA = (
    ("(?<=.)[ئء]و", "ؤو"),  # شئون, رءوس
    (f"(?<=.)أو(?=ا$|ن?{_PRONOUN}?$)(?=.)|(?<=مس|مش)أو|(?<=ر)أو(?=[سف])", "ؤو"),  # قرأوا; but تأول
    ("(?<=.)ؤ(?=[ان]$)", "ؤو"),  # جاؤا, يقرؤن
    ("(?<=مس)ؤ(?=ل)|(?<=مش)ؤ(?=م)|(?<=[ركف])ؤ(?=س(?!ا))|(?<=ر)ؤ(?=ف)|(?<=ش)ؤ(?=ن)|(?<=م)ؤ(?=ن[ةت])", "ؤو"),  # مسؤل
    ("(?<=.)(?:[يى]?ئ|ىء)$", "يء"),  # شئ, سيئ
    ("(?<=شي)(?:أ|ءا|أا)$", "ئا"),
    ("(?<=[هشطبرج]ي)[أء](?=[ةت]|ه$|ات|ين)|(?<=سي)[أء](?=ة|ات)", "ئ"),  # هيأة, مشيءة
    ("(?<=[هس]ي)آ(?=ت)|(?<=ر)آ(?=س[ةت])|(?<=[مف])آ(?=ت$)", "ئا"),  # سيآت, رآسة
    ("(?<=[متين]س)[ئء](?=ل)|(?<=اس)[ئء](?=ل(?![ةته]))", "أ"),  # مسئلة, يسئل; but سئل, أسئلة
    ("(?<=[يتن]ي)[ئء](?=س)|(?<=مش)[ئء](?=م)|(?<=[يت]ج)[ئء](?=ر)|(?<=تو)[ئء](?=م)", "أ"),  # ييئس, توءم
    (f"^({_CLITICS}ا?(?:[تجحخدرزسشصضطظعغقمنه]{_CONSONANT}|وط|فج))[ئء](?=ة|(?<=جر.)ت$)", r"\1أ"),  # نشئة; but فئة
    ("(?<=[^م]ا)[ئأ](?=ة|ات)|(?<=[جشسضر]ا)ئ(?=ت$)", "ء"),  # قرائة, جائت
    (f"^([وف]?جا)ئ(?=ت?{_PRONOUN}$)", r"\1ء"),
    (f"(?<=.{_CONSONANT})ؤ(?={_PRONOUN}$)", "أ"),  # يقرؤه
    (f"(?<=.و)[ئؤ](?={_PRONOUN}$)|(?<=سمو)أ(?=ل)", "ء"),  # ضوئه
    ("(?<=ت[سفشثضل]ا)ئ(?=[لمب])", "ء"),  # يتسائل
    ("و[ئأ](?=ة)|(?<=[رب])ؤ(?=ة)", "وء"),  # مروئة
    ("(?<=ا)ء(?=ي)|(?<=ف)ء(?=د)", "ئ"),  # إسراءيل, أفءدة
    (f"(?<=.{_CONSONANT})[ءأ](?=ين$)", "ئ"),  # جزءين
    ("(?<=ر)ء(?=ي)", "ؤ"),  # الرءيا
    (f"(?<=[ميتن]{_CONSONANT}{{2}})ء$|(?<=خط|نب)ء$|(?<=مبد|منش|ملج)اء$", "أ"),  # مبدء, يقرء; but بدء
    ("(?<=جز|بط|كف)ؤ$", "ء"),
    (f"^({_CLITICS}[ضس])ؤ$", r"\1وء"),
    ("(?<=امر)ء$", "ؤ"),
    ("(?:(?<=^)|(?<=[وفبكلثعستن])|(?<=ني))مئ(?=[ةه]$|ت(?:ان|ين|ا|ي)$)", "مائ"),  # مئة, خمسمئة
)
# Words that are still printed in their old spelling, with no dagger. None of them is another word.
_OLD_WORDS = {
    "(صل|زك|حي|مشك)وة": r"\1اة",
    "سم(?:وا|او)ت": "سماوات",
    "رحمان": "رحمن",
    "[اإ]سحق": "إسحاق",
    "[اإ]سمعيل": "إسماعيل",
    "[اإ]بر(?:هي|اه)م": "إبراهيم",
    "هرون": "هارون",
    "(سليم|عثم|لقم|شيط)ن": r"\1ان",
    "معوي[ةه]": "معاوية",
    "ملئك[ةه]": "ملائكة",
    "ثلث(ة|ون|مائ[ةه])": r"ثلاث\1",
    "(دا|طا|نا)و(د|س)": r"\1وو\2",
    "جبرئيل": "جبرائيل",
    "ي[اأ]يها": "ياأيها",
    "ههنا": "هاهنا",
    "لاكن": "لكن",
}
_WITH_ARTICLE = (("^([وف]?[بك]?ال)يل$", r"\1ليل"), (f"^({_CLITICS})(?<=ل)ربوا$", r"\1ربا"))
_RULES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (*_QURANIC, *_HAMZA, *_WITH_ARTICLE, ("[ڭݣ]", "ك"), ("ە", "ه"))
]
_OLD_RULES = [
    (re.compile(f"^(?P<clitics>{_CLITICS})(?:{old})$"), re.compile(old), new) for old, new in _OLD_WORDS.items()
]
# Most words have nothing that a rule looks for, and these spare them sixty searches.
_MAY_MEET_A_RULE = re.compile(f"[{DAGGER}{FLOATING_HAMZA}ءؤئڭݣە]|.[أآ]|اليل$|لربوا$")
_ANY_OLD_WORD = re.compile(f"(?:{'|'.join(_OLD_WORDS)})$")
_PASHTO_GAF = "ګ"
_INNER_HAMZA = re.compile("(?<=.)[ءؤئ]|(?<=.)(?<!^[وفبكل])(?<!^ال)(?<!^.ال)(?<!^لل)أ")
_MOST_ALEFS = 3  # that one word may have lost
_SHORTEST_WITH_ALEF = 4  # letters
_LOST_ALEF = re.compile("(?<=.)(?<!^[وفبك])(?<!^[وف][بك])ا(?=.)|(?<=^[وفبك])ا(?=[^ل])|(?<=^[وف][بك])ا(?=[^ل])")
# Names that scribes write with no alef, though that leaves another word: القسم for القاسم.
_NAME_WITHOUT_ALEF = re.compile(f"{_CLITICS}(?:قاسم|حارث|مالك|خالد|صالح|سالم|سلام|سفيان|مروان|نعمان|عمران|سلمان|مجاهد)")
# Folded words that are common in the Quran's spelling, and all but unknown outside it.
_QURANIC_WORD = re.compile(
    "[وف]?[بل]?(?:ءا..+|يايها|السموت|الصلوه|الزكوه|الحيوه|الصلحت|الظلمين|الظلمون|الكفرين|الكفرون|الشيطن|الانسن"
    "|المليكه|خلدين|خلدون|ايتنا|القرءان|سبحنه?|الخسرين|صدقين|الصبرين)"
)


@lru_cache(maxsize=1 << 15)
def standard_spellings(written: str) -> tuple[str, ...]:
    """The written word in the standard spelling. Pashto's ګ gives two, since others print it as گ or as ك."""
    word = written
    for pattern, replacement in _RULES if _MAY_MEET_A_RULE.search(word) else ():
        word = pattern.sub(replacement, word)
    for whole, old, new in _OLD_RULES if _ANY_OLD_WORD.search(word) else ():
        if found := whole.match(word):
            word = found["clitics"] + old.sub(new, word[found.end("clitics") :])
    if _PASHTO_GAF in word:
        return word.replace(_PASHTO_GAF, "گ"), word.replace(_PASHTO_GAF, "ك")
    return (word,)


def standard_words(text: str) -> list[str]:
    """As `folding.words`, but each in its standard spelling."""
    return [word for piece in text.split() for word in _standard_words(piece)]


@lru_cache(maxsize=1 << 15)
def _standard_words(piece: str) -> list[str]:
    return [fold(standard_spellings(written)[0]) for written in written_words(piece)]


def with_other_seats(written: str) -> list[str]:
    """Return the word with one of its hamzas on another seat, in every way. Many of these are other words."""
    spellings = []
    for hamza in _INNER_HAMZA.finditer(written):
        seats = [*"ءأؤئ", *(["وء", "يء", "اء"] if hamza.end() == len(written) else [])]
        spellings += [written[: hamza.start()] + seat + written[hamza.end() :] for seat in seats]
    spellings += [written[:-2] + seat for seat in "أؤئ"] if written.endswith(("وء", "يء", "اء")) else []
    return [spelling for spelling in dict.fromkeys(spellings) if spelling != written]


def with_marks_unread(folded: str) -> list[str]:
    """How an old spelling of the word looks to a reader that missed its daggers or its hamza. Many are other words."""
    spellings = [folded]
    alefs = [found.start() for found in _LOST_ALEF.finditer(folded)] if len(folded) >= _SHORTEST_WITH_ALEF else []
    for at in reversed(alefs[:_MOST_ALEFS]):
        spellings += [spelling[:at] + spelling[at + 1 :] for spelling in spellings]
    spellings += [folded.replace("وو", "يو"), folded.replace("مسال", "مسيل")]
    return [spelling for spelling in dict.fromkeys(spellings) if spelling != folded]


def may_be_name_without_alef(folded: str) -> bool:
    """Return whether the word is a name that old books often write with no alef."""
    return bool(_NAME_WITHOUT_ALEF.fullmatch(folded))


def is_quranic(folded: str, written: str) -> bool:
    """Whether the word shows that its page may have more in the Quran's spelling."""
    return DAGGER in written or bool(_QURANIC_WORD.fullmatch(folded))
