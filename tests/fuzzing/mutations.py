"""Changes that keep most of a text's structure, so that they reach past its first parser."""

import re

_TOKEN = re.compile(rb'"[^"<>]{0,60}"|-?\d+(?:\.\d+)?|<[^<>]{1,200}>|\[[^\[\]]{0,200}\]|{[^{}]{0,200}}|[^\s<>"]{1,20}')
_NUMBERS = ("0", "-1", "1", "0.0001", "9999999", "1e308", "1e999", "NaN", "9" * 5000, "²", "٩")
_VALUES = ("", "null", "true", "[]", "{}", "[[]]", '""', '"\\ud800"', "\0", "\u200c", "ﷺ", "\n", "[" * 2000)
_ODDITIES = [text.encode() for text in (*_NUMBERS, *(f'"{number}"' for number in _NUMBERS), *_VALUES)]


def mutated(data, random):
    """With one token or a few bytes replaced, repeated, moved or dropped."""
    spans = [token.span() for token in _TOKEN.finditer(data)]
    if spans and random.random() < 0.7:
        start, end = random.choice(spans)
        other = data[slice(*random.choice(spans))]
        new = random.choice([random.choice(_ODDITIES), random.choice(_ODDITIES), other, data[start:end] * 2, b""])
    else:
        start = random.randrange(len(data) + 1)
        end = start + random.choice([0, 1, 1, 4, len(data)])
        new = random.randbytes(random.choice([0, 1, 1, 4]))
    return data[:start] + new + data[end:]
