"""Makes Arabic and Persian words look like Quranic, Ottoman or devout text, of which the corpus has none."""

import re
from random import Random

from analyzers.ocr.alphabet import DAGGER_ALEF, SIGNS
from analyzers.text.joining import is_letter, joins

_VOWELS = ("َ", "َ", "َ", "ُ", "ِ", "ِ", "ْ", "ْ", "َّ", "ِّ", "ً", "ٌ", "ٍ")
_QURANIC_SUKUN, _SILENT = "\u06e1", "\u06df"
_EXTRA_DAGGERS = 0.4  # of the words; the mark is small, and is not learned from its natural share
_OTTOMAN_ENDINGS = "ڭ ڭ ڭ نڭ لرڭ ڭز سڭ ڭه ده ده دن لر لری سی سنه در دی مش یله لق لك جه".split()
_BLESSED = "النبي|رسول الله|محمد|الله|الرسول|علي|عمر|موسى|الشيخ|قال|عنه".split("|")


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


def with_signs(words: list[str], random: Random) -> list[str]:
    words = list(words)
    for _ in range(random.choice((1, 1, 2))):
        sign = random.choice(SIGNS[0] * len(SIGNS) + SIGNS)  # the Prophet's is by far the commonest
        words.insert(random.randint(0, len(words)), f"{random.choice(_BLESSED)} {sign}")
    return " ".join(words).split()
