"""Makes words look like Quranic, Ottoman, Kurdish, modern Persian or devout text, of which the corpus has none."""

import re
from random import Random

from analyzers.ocr.alphabet import DAGGER_ALEF, HALF_SPACE, SIGNS
from analyzers.text.joining import is_letter, joins
from training.corpus import half_spaced_words

_VOWELS = ("َ", "َ", "َ", "ُ", "ِ", "ِ", "ْ", "ْ", "َّ", "ِّ", "ً", "ٌ", "ٍ")
_QURANIC_SUKUN, _SILENT = "\u06e1", "\u06df"
_EXTRA_DAGGERS = 0.4  # of the words; the mark is small, and is not learned from its natural share
_OTTOMAN_ENDINGS = "ڭ ڭ ڭ نڭ لرڭ ڭز سڭ ڭه ده ده دن لر لری سی سنه در دی مش یله لق لك جه".split()
_PERSIAN_PREFIXES = "می می می نمی بی هم پیش".split()
_PERSIAN_ENDINGS = "ها ها های های هایی تر ترین ای اند ام اش گر گیری سازی".split()
_KURDISH_CONSONANTS, _KURDISH_VOWELS = "ببپتتجچخددرررڕڕزژسسشفڤقکککگللڵڵممنننهوی", "ەەەەەاااێێۆۆییوو"
_KURDISH_PREFIXES, _KURDISH_ENDINGS = (
    "دە دە نە بە لە هەڵ ئە ڕا پێ".split(),
    "ەکان ەکە ێک ێکی ی ان ەوە دا یان ن ێت".split(),
)
_KURDISH_PARTICLES = "و و لە لە بە بۆ کە ئەم ئەو لەگەڵ هەر بوو نییە".split()
_BLESSED = "النبي|رسول الله|محمد|الله|الرسول|علي|عمر|موسى|الشيخ|الإمام|قال|عنه".split("|")


def as_quranic(words: list[str], random: Random) -> str:
    """Fully vowelled, with daggers for many long alefs. It is both what is drawn and its transcription."""
    sukun, vowelled = random.choice(("ْ", _QURANIC_SUKUN)), random.choice((0.2, 1, 1, 1))
    written = []
    for word in words:
        word = re.sub("^آ", "ءا", re.sub("^(و?)ال", r"\1ٱل", word))
        if random.random() < 0.75:
            word = re.sub("اة$", f"و{DAGGER_ALEF}ة", word)
            word = re.sub(r"(?<=\w)ا(?=\w)", DAGGER_ALEF, re.sub("ى$", "ى" + DAGGER_ALEF, word))
        if len(word) > 2 and word.isalpha() and random.random() < _EXTRA_DAGGERS:
            word = re.sub("(?<=[ب-غف-ي])(?=[ب-غف-ي])", DAGGER_ALEF, word, count=1)
        drawn, carrier = "", random.choice(("", "", "ـ"))
        for before, letter, after in zip(" " + word, word, word[1:] + " ", strict=False):
            if letter == DAGGER_ALEF:
                drawn += (carrier if joins(before, after) else "") + letter
            elif letter == "ا" and before == "و" and after == " ":
                drawn += letter + random.choice(("ْ", _SILENT))
            elif is_letter(letter) and letter not in "اآىٱ" and random.random() < vowelled:
                drawn += letter + ("َ" if after == DAGGER_ALEF else random.choice(_VOWELS).replace("ْ", sukun))
            else:
                drawn += letter
        written.append(drawn)
    return " ".join(written)


def as_ottoman(words: list[str], random: Random) -> list[str]:
    """With Turkish endings, the nasal kaf, and a heh that stays unjoined before an ending."""
    written = []
    for word in words:
        word = word.replace("ک", "ك")
        if random.random() < 0.3:
            word = re.sub("(?<=.)[كگن]", "ڭ", word, count=1)
        if word.isalpha() and random.random() < 0.6:
            word = re.sub("[هة]$", "ە", word + "ه" * (random.random() < 0.15)) + random.choice(_OTTOMAN_ENDINGS)
        written.append(word)
    return written


def with_half_spaces(words: list[str], random: Random) -> list[str]:
    """Persian words, some with the prefixes and endings that today's spelling parts by a half-space, or its compounds.

    The gap is often as wide as a space, so the model must also learn which words have one.
    """
    written = []
    for word in words:
        way = random.choices(("prefix", "ending", "known", "none"), (2, 6, 14, 78))[0]
        if way == "known":
            word = random.choice(half_spaced_words())
        elif way == "prefix" and len(word) > 2:
            word = random.choice(_PERSIAN_PREFIXES) + HALF_SPACE + word
        elif way == "ending" and len(word) > 2 and joins(word[-1], "ب"):
            word += HALF_SPACE + random.choice(_PERSIAN_ENDINGS)
        written.append(word)
    return written


def kurdish_words(count: int, random: Random) -> list[str]:
    """Made-up words with Sorani's letters, syllables and affixes."""
    written = []
    for _ in range(count):
        word = random.choice(_KURDISH_PREFIXES) if random.random() < 0.25 else ""
        for _ in range(random.choice((1, 1, 2, 2, 3))):
            word += random.choice(_KURDISH_CONSONANTS) + random.choice(_KURDISH_VOWELS)
            word += random.choice(_KURDISH_CONSONANTS) if random.random() < 0.4 else ""
        word += random.choice(_KURDISH_ENDINGS) if random.random() < 0.5 else ""
        written.append(random.choice(_KURDISH_PARTICLES) if random.random() < 0.22 else word.replace("ەە", "ە"))
    return written


def with_signs(words: list[str], random: Random) -> list[str]:
    words = list(words)
    for _ in range(random.choice((1, 1, 2))):
        sign = random.choice(SIGNS[0] * 3 + SIGNS)  # the Prophet's is by far the commonest
        words.insert(random.randint(0, len(words)), f"{random.choice(_BLESSED)} {sign}")
    return " ".join(words).split()
