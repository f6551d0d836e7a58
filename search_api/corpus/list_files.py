"""Reads a list of words or queries, as people type and save one."""

import unicodedata

from analyzers.errors import InputError
from indexer.sources.plain_text import decode
from search_api.query import parse

MOST_WORDS = 10_000


def read_list(data: bytes, name: str) -> list[str]:
    """One query a line, without blank lines and repeats."""
    entries = (line.strip().strip("\ufeff") for line in decode(data, name).splitlines())
    listed = list(dict.fromkeys(e for e in entries if any(unicodedata.category(c)[0] not in "CZ" for c in e)))
    if len(listed) > MOST_WORDS:
        raise InputError(f"{name}: over the limit of {MOST_WORDS:,} words in a list")
    for entry in listed:
        try:
            parse(entry)
        except InputError as error:
            raise InputError(f"{name}: at {entry[:30]!r}, {error}; put each word on a line of its own") from error
    return listed
