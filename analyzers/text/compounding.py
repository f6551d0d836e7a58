"""Which runs of words are also written as one word. Not every run is: ما در is not مادر, nor و زیر وزیر."""

import re
from collections.abc import Sequence
from typing import Literal

from analyzers.text.folding import fold, is_arabic_script

Kind = Literal["name", "waw", "persian"]
WAW = "و"
MOST_PIECES = 3


def _folded(words: str) -> frozenset[str]:
    return frozenset(fold(words).split())


_ARABIC = re.compile(
    "و ال..+|عبد ال..+|(?:اب[واي]|يا) ...+|(?:ثلاث|ثلث|اربع|خمس|ست|سبع|ثمان|ثماني|تسع) ما?يه"  # عبد الله, خمس مائة
)
# Persian words that stand free, and that by chance begin or end many others.
_FREE = _folded("من تو او ما وی با بر در از به تا را که یا نه چه آن این هر هم ای ام اگر پس نیز بود شد و")
_PREFIXES = _folded("هم بی نا می نمی")
_ENDINGS = _folded("ام ای است ایم اید اند را که")
_SET_PHRASES = re.compile(
    "(?:اين|ان|هر|چه|هيچ|چنان) (?:كه|جا|چه|را|طور|گونه|قدر|گاه|كس|چنان|چنين|همه|يك|كدام|چند|روز|وقت)"
    "|به (?:ويژه|طور|طوري|عنوان|جاي|خصوص|وسيله|سوي|جز|زودي|راستي|خوبي|كار|دست|شدت|تدريج|علاوه)"
    "|(?:بر|در) (?:مي|نمي)?(?:امد|اورد|گشت|گرد[دنيم]|داشت|خاست|خيز|گرفت|گذشت|يافت|خورد|گزيد|انگيخت|افتاد|انداخت).*"
    "|در باره|بر (?:اساس|خلاف|قرار|پا)|پس (?:انداز|مانده?|فردا|لرزه|زمينه)|از ان|از اين|از او"
)
_SHORTEST_PIECE = 2  # letters


def compound_kind(pieces: Sequence[str]) -> Kind | None:
    """Of folded words that follow each other. None if, written together, they would be some other word."""
    if not all(map(is_arabic_script, pieces)):
        return None
    spaced = " ".join(pieces)
    if _ARABIC.fullmatch(spaced):
        return "name"
    if pieces[0] == WAW:
        return "waw" if len(pieces) == 2 and len(pieces[1]) >= _SHORTEST_PIECE else None
    return "persian" if _SET_PHRASES.fullmatch(spaced) or _is_persian_compound(pieces) else None


def _is_persian_compound(pieces: Sequence[str]) -> bool:
    stems = list(pieces)
    if len(stems) == MOST_PIECES and stems[1] == WAW:  # گفت و گو
        del stems[1]
    elif stems[-1] in _ENDINGS or (stems[-1] == "ي" and stems[-2].endswith("ه")):
        stems.pop()
    if len(stems) > 1 and stems[0] in _PREFIXES:
        del stems[0]
    return all(len(stem) >= _SHORTEST_PIECE and stem not in _FREE for stem in stems)
