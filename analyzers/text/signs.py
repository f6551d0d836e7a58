"""Signs that stand for whole words: blessings, the basmala, and the ligatures of holy names."""

import re

# Unicode decomposes only the first two. The others are spelt out from their Unicode names.
SIGNS = {
    "\ufdfa": "صلى الله عليه وسلم",
    "\ufdfb": "جل جلاله",
    "\ufdfd": "بسم الله الرحمن الرحيم",
    "\ufdfe": "سبحانه وتعالى",
    "\ufdff": "عز وجل",
    "\ufd40": "رحمه الله",
    "\ufd41": "رضي الله عنه",
    "\ufd42": "رضي الله عنها",
    "\ufd43": "رضي الله عنهم",
    "\ufd44": "رضي الله عنهما",
    "\ufd45": "رضي الله عنهن",
    "\ufd46": "صلى الله عليه وآله",
    "\ufd47": "عليه السلام",
    "\ufd48": "عليهم السلام",
    "\ufd49": "عليهما السلام",
    "\ufd4a": "عليه الصلاة والسلام",
    "\ufd4b": "قدس سره",
    "\ufd4c": "صلى الله عليه وآله وسلم",
    "\ufd4d": "عليها السلام",
    "\ufd4e": "تبارك وتعالى",
    "\ufd4f": "رحمهم الله",
    "\ufdcf": "سلامه علينا",
}
_SIGN_OR_LIGATURE = re.compile(f"[{''.join(SIGNS)}\ufdf0-\ufdf9\ufdfc]")


def has_sign(text: str) -> bool:
    """Whether some of its words are drawn as one figure, which has no letters to weigh."""
    return bool(_SIGN_OR_LIGATURE.search(text))
