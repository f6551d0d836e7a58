"""Stems and roots of folded words, by language."""

from importlib.metadata import version

from analyzers.text.analysis import Analysis as Analysis
from analyzers.text.folding import is_arabic_script

_RULES_VERSION = 1


def analyse(word: str, language: str) -> Analysis:
    # The analysers take seconds to load, so they are imported only when a word is new.
    if is_arabic_script(word) and language == "ar":
        from analyzers.text import arabic

        return arabic.analyse(word)
    if is_arabic_script(word) and language == "fa":
        from analyzers.text import persian

        return persian.analyse(word)
    return Analysis.of_unknown(word)


def spelt_out(stem: str) -> str:
    """What every form of a stem has in it: a final ة turns into ت before an ending."""
    return stem.removesuffix("ه")


def has_dictionary(language: str) -> bool:
    return language in ("ar", "fa")


def is_known(word: str, language: str) -> bool:
    """Whether the language's dictionary has the word or its stem."""
    if language == "ar":
        from analyzers.text import arabic

        return arabic.is_known(word)
    if language == "fa":
        from analyzers.text import persian

        return persian.is_known(word)
    return False


def headwords(language: str) -> dict[str, str]:
    """The dictionary's words, folded, each with its spelling."""
    if language == "ar":
        from analyzers.text.arramooz import lexicon

        return {word: min(spellings) for word, spellings in lexicon().spellings.items()}
    if language == "fa":
        from analyzers.text import persian

        return persian.headwords()
    return {}


def analyser_version() -> str:
    """Hazm's releases stem differently, so a library records which made its stems."""
    packages = ", ".join(f"{name} {version(name)}" for name in ("tashaphyne", "arramooz-pysqlite", "hazm"))
    return f"rules {_RULES_VERSION}, {packages}"
