"""What each state of each letter form measures in clean Naskh print. The cell model learns to say this of any hand."""

import numpy as np

from analyzers.arrays import Array
from analyzers.shape.cells import BODY_DIGITS, DOT_DIGITS, MORE_DOTS, NO_DOT, ONE_DOT, OTHER_MARK
from analyzers.shape.letter_forms import FIRST_STATES, FORMS, GAP

# Letters; their states when joined to the next, and when not. A state is how high it rises, how low it drops, a loop,
# and two strokes. A star marks those that carry the letter's dots.
_OUTLINES = {
    letter: (joined, final)
    for letters, joined, final in [
        (" ", "", "0000 0000"),
        ("ء", "", "2001 2000"),
        ("ا", "", "5000 5000"),
        (["لا"], "", "5000 5001 3001 5000"),
        ("بپتث", "2000* 1000*", "3000 1000* 1000* 2000"),
        ("ن", "2000* 1000*", "3000 1100* 1200* 2100"),
        ("ي", "2000* 1000*", "3101 2201 1200 2100"),
        ("جچحخ", "2000 3001* 2001*", "2001 2201* 2201* 1200"),
        ("دذ", "", "3000* 3001* 1000"),
        ("رزژ", "", "2100* 1200* 1200"),
        ("سش", "2000 1000* 2000* 1000", "2000 2000* 1100* 1200 1200 2100"),
        ("صض", "3011* 2011* 1000 2000", "3011* 2011* 1100 1200 1200 2100"),
        ("طظ", "3011* 5011* 5001", "3011* 2011* 5011 1000"),
        ("عغ", "3001* 3000* 2001", "3001* 3201* 3201 1200"),
        ("ف", "3011* 3010* 1000", "3011* 3010* 1000 2000"),
        ("ق", "3011* 3010* 1000", "3111* 3110* 1200 2100"),
        ("كگ", "5001* 4001* 4000", "5000* 1000* 3001 2000"),
        ("ل", "5000 4000", "5000 5100 1200 2100"),
        ("م", "2010 2011 1000", "2010 2011 1200"),
        ("ه", "3011 3111 2010", "3010 3011 2000"),
        ("و", "", "2110 2210 1200"),
    ]
    for letter in letters
}
_DOTS = {
    letter: (above, below)
    for letters, above, below in [
        ("خذزضظغفن", ONE_DOT, NO_DOT),
        ("تثژشق", MORE_DOTS, NO_DOT),
        ("گ", OTHER_MARK, NO_DOT),
        ("بج", NO_DOT, ONE_DOT),
        ("پچي", NO_DOT, MORE_DOTS),
    ]
    for letter in letters
}


def typical_cells() -> tuple[Array, Array]:
    """The body and the dots of each state. Those of forms that no writing has are zero."""
    bodies, dots = np.zeros((2, FIRST_STATES[-1]), np.int64)
    for form, first in zip(FORMS, FIRST_STATES, strict=False):
        letter, is_joined_before, is_joined_after = form
        for n, state in enumerate(_OUTLINES[letter][0 if is_joined_after else 1].split()):
            begins = n == 0 and not is_joined_before and form != GAP
            bodies[first + n] = np.ravel_multi_index((*map(int, state.rstrip("*")), int(begins)), BODY_DIGITS)
            if state.endswith("*") and letter in _DOTS:
                dots[first + n] = np.ravel_multi_index(_DOTS[letter], DOT_DIGITS)
    return bodies, dots
