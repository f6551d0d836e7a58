"""Dresses running words as an edition does: with punctuation, brackets, numbers, notes' marks and some vowels."""

import re
from random import Random

from analyzers.ocr.alphabet import ARABIC_DIGITS, MARKS, VERSE_END, WESTERN_DIGITS
from analyzers.text.vowel_marks import FATHATAN, SHADDA
from indexer.synthetic.hands import RAISED
from indexer.synthetic.spelling import latin_words, ornamented

_PERSIAN_DIGITS = "۰۱۲۳۴۵۶۷۸۹"
_STOPS = "، ، ، ، . . . : : ؛ ؟ ! .. ... , ؟! :- .،".split()
_BRACKETS = [pair.split("#") for pair in '(#) (#) (#) «#» «#» [#] {#} ﴿#﴾ ﴿#﴾ "#" "#" ”#“ -#- ((#)) —#—'.split()]
_BETWEEN_WORDS = "- - – ـ ـ — _ / * = + • ... ***".split()
# In these patterns, # is a number of any length, and n one digit.
_NUMBERS = """# # # # # # # # (#) (#) [#] #، #. #: #/# #/# #/#/# #-# #-# #:# #هـ #م (#/#) (#-#) ص# ج# ص#، (#هـ) #) #-
    n n n nn.n n.nn n.nnn 0.nn 0.nnn nn,n n,nn nn,nnn nn% nn.n% n- n. n) (n) (nn)""".split()
_EASTERN_NUMBERS = "nn٫n n٫nn n٫n #٫nn nn٬nnn n٬nnn n٬nnn٬nnn nn٪ nn٪ n٫n٪ nn٫n٪".split()
_NOTE_MARKS = "^(n)^ ^(n)^ ^(n)^ ^(nn)^ ^n^ ^n^ ^nn^ (^n^) (n) ^[n]^ ^*^ ^(*)^".split()
_ROUND_NUMBERS, _LOOSELY_SET = 0.15, 0.3  # shares of numbers, and of lines
_VOWELLED_LETTER = re.compile(f"([^{MARKS}])([{MARKS}]+)")


def digits_for(language: str, random: Random) -> str:
    """Return the ten digits that a book is set with."""
    eastern = _PERSIAN_DIGITS if language == "fa" or random.random() < 0.08 else ARABIC_DIGITS
    return WESTERN_DIGITS if random.random() < 0.27 else eastern


def number(digits: str, random: Random) -> str:
    """Return a number alone, in brackets, with separators, or in a date, a range or a reference."""
    return _filled(random.choice(_NUMBERS + _EASTERN_NUMBERS * (digits != WESTERN_DIGITS)), digits, random)


def _filled(pattern: str, digits: str, random: Random) -> str:
    def any_length(_: re.Match[str]) -> str:
        if random.random() < _ROUND_NUMBERS:
            return "n" * random.choice((1, 1, 2)) + "0" * random.randint(1, 6) + "n" * (random.random() < 0.2)
        return "n" * random.choice((1, 2, 2, 3, 3, 4))

    pattern = re.sub("#", any_length, pattern).replace("0", digits[0])
    pattern = re.sub(r"(?<![n\d.,٫٬])n", lambda _: random.choice(digits[1:]), pattern)
    return re.sub("n", lambda _: random.choice(digits), pattern)


def dressed(words: list[str], language: str, random: Random) -> str:
    """Return a line of the words. What stands between two of RAISED is a note's mark."""
    words, digits = list(words), digits_for(language, random)

    def somewhere() -> int:
        return random.randrange(len(words))

    def times(probability: float, most: int = 1) -> range:
        return range(random.randint(1, most) if random.random() < probability else 0)

    for _ in times(0.08, 2):
        at = somewhere()
        words[at:at] = [_in_some_case(word, random) for word in latin_words(random.choice((1, 1, 2, 3)), random)]
    for _ in times(0.28, 3):
        its_digits = digits if random.random() < 0.9 else digits_for(language, random)
        words.insert(random.randint(0, len(words)), number(its_digits, random))
    for _ in times(0.03 * (language == "ar"), 3):
        words.insert(somewhere() + 1, _filled(VERSE_END + random.choice(("n", "n", "nn", "nn", "nnn")), digits, random))
    for _ in times(0.35, 2):
        first, (opening, closing) = somewhere(), random.choice(_BRACKETS)
        words[first] = opening * (random.random() < 0.9) + words[first]
        words[min(first + random.randint(0, 3), len(words) - 1)] += closing * (random.random() < 0.9)
    for _ in times(0.2, 2):
        if not words[at := somewhere()][-1].isdigit() and RAISED not in words[at]:
            words[at] += _filled(random.choice(_NOTE_MARKS), digits, random)
    for _ in times(0.5, 2):
        words[random.choice((somewhere(), somewhere(), -1))] += random.choice(_STOPS)
    for _ in times(0.12):
        words.insert(random.randint(0, len(words)), random.choice(_BETWEEN_WORDS))
    text = " ".join(words)
    if random.random() < 0.06:  # some leave a space after "and"
        text = re.sub(f"(?<!\\S)(و[{MARKS}]?)(?=\\w\\S\\S)", r"\1 ", text)
    if random.random() < _LOOSELY_SET:
        text = re.sub(r"(?<=[(\[«{﴿])(?=[^\d^])|(?<=[^\d^. ])(?=[)\]»}﴾،؛:؟!]|\.(?!\d))", " ", text)
    return text


def with_notes(words: list[str], random: Random) -> str:
    """Return a line in which many words have a note's mark, or end a verse."""
    digits, marked = digits_for("ar", random), []
    patterns = (f" {VERSE_END}n", f" {VERSE_END}nn") if random.random() < 0.25 else _NOTE_MARKS
    for word in words:
        marked.append(word + _filled(random.choice(patterns), digits, random) * (random.random() < 0.3))
    return " ".join(marked)


def with_leader(words: list[str], digits: str, random: Random) -> str:
    """Return a row of a table of contents. Its dots are not to be taken for zeros."""
    leader = random.choice(("", "", "", " ")).join("." * random.randint(3, 24))
    page = _filled(random.choice(("nn", "nnn", "nnn", "n0", "nn0", "n")), digits, random)
    return " ".join([*words, leader, page][: len(words) + random.choice((1, 2, 2, 2))])


def _in_some_case(word: str, random: Random) -> str:
    return random.choice((word, word, word.capitalize(), word.upper(), word.upper()[: random.randint(1, 4)]))


def thinned(word: str, share: float, random: Random) -> str:
    """Return a vowelled word with about this share of its marks. Editors keep a shadda or a tanwin most readily."""

    def kept(letter: re.Match[str]) -> str:
        if random.random() < share:
            return letter[0]
        return letter[1] + "".join(m for m in letter[2] if m in SHADDA + FATHATAN and random.random() < share**0.25)

    return _VOWELLED_LETTER.sub(kept, word)


def vowelled(words: list[str], random: Random) -> list[str]:
    """Return fully vowelled words as some edition would have them: with all their marks, some, or only a few.

    Some editions' marks are drawn at random, or the model would read grammar instead of ink.
    """
    share = random.choice((0.002, 0.02, 0.1, 0.3, 0.6, 0.85, 1, 1, 1, 1))
    if random.random() < 0.3:
        words = [ornamented(thinned(word, 0, random), 0.9, 0, random) for word in words]
    if random.random() < 0.65:  # most printers put this tanwin on the alef
        words = [re.sub(f"{FATHATAN}([اى])", f"\\1{FATHATAN}", word) for word in words]
    has_quotation = random.random() < 0.25
    start = random.randrange(len(words)) if has_quotation else len(words)
    return [thinned(word, 1 if start <= at < start + 3 else share, random) for at, word in enumerate(words)]
