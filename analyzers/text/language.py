"""Tells Arabic from Persian and Latin-script text, and spells each its own way."""

from collections import Counter

from analyzers.text.folding import is_arabic_script, words

UNKNOWN = "und"
LATIN = "en"
_TELLTALES = {
    "ar": frozenset("في علي الي عن قال كان هذا هذه ذلك الذي التي لم ثم قد له فيه بن انه اذا حتي هو لا".split()),
    "fa": frozenset("از در را كه به اين با است بود شد بر تا مي خود هر چون گفت كفت كرد نه همه".split()),
}
_ARABIC_DIGITS = str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")
_PERSIAN_FORMS = str.maketrans("0123456789كيى", "۰۱۲۳۴۵۶۷۸۹کیی")


def detect(text: str) -> str:
    votes: Counter[str] = Counter()
    for word in words(text):
        if not is_arabic_script(word):
            votes[LATIN] += word.isalpha() and len(word) > 1
            continue
        is_persian = word in _TELLTALES["fa"] or not set(word).isdisjoint("پچژگ")
        is_arabic = word in _TELLTALES["ar"] or word.startswith(("ال", "وال", "بال"))
        votes["fa"] += 3 * is_persian
        votes["ar"] += 3 * is_arabic
    if not +votes:
        return "ar" if any(map(is_arabic_script, words(text))) else UNKNOWN
    return votes.most_common(1)[0][0]


def respell(text: str, language: str) -> str:
    """The line model has one symbol for each digit, kaf and yeh; choose the language's form."""
    if language == LATIN:
        return text
    return text.translate(_PERSIAN_FORMS if language in ("fa", "ur") else _ARABIC_DIGITS)
