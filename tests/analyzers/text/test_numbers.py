import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.text.folding import fold
from analyzers.text.tokens import parts_of, written_parts

SCRIPTS = st.sampled_from(["0123456789", "٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹"])


@given(st.integers(0, 10**12), st.text("0123456789", max_size=2), SCRIPTS, st.sampled_from([",.", "٬٫", ",٫", "'."]))
def test_a_number_has_one_token_in_every_script(whole, fraction, digits, signs):
    point = "." * bool(fraction)
    written = f"{whole:,}{point}{fraction}".translate(str.maketrans("0123456789,.", digits + signs))
    assert parts_of(f"({written}).") == (f"{whole}{point}{fraction}",)


@pytest.mark.parametrize(
    ("word", "parts"),
    [
        ("1.250.000,5", "1250000.5"),
        ("0,125", "0.125"),
        ("12.5.1990", "12 5 1990"),
        ("١،٢،٣", "1 2 3"),
        ("1990²", "1990 2"),
        ("١٢۝٣", "12 3"),
        ("٤٫٨كم(٢)", "4.8 كم 2"),
    ],
)
def test_digits_that_are_no_one_number_stay_apart(word, parts):
    assert parts_of(word) == tuple(parts.split())


@given(st.text("كأةًٰ١٢3.,،٫٬/²۝\u200c", max_size=12))
def test_written_parts_fold_to_the_tokens(word):
    assert tuple(map(fold, written_parts(word))) == parts_of(word)
