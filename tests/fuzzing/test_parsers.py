from random import Random

import pytest

from tanqib import TanqibError
from tests.fuzzing.mutations import mutated
from tests.fuzzing.targets import TARGETS

TRIES = {"backups": 40, "spreadsheets": 150}  # the others, which are quicker, get 600


@pytest.mark.parametrize("name", TARGETS)
def test_any_input_gives_a_result_or_a_clear_error(name):
    target, random, outcomes = TARGETS[name], Random(0), set()
    seeds = target.seeds()
    for number in range(TRIES.get(name, 600)):
        data = seeds[number % len(seeds)]
        for _ in range(number // len(seeds) % 4):
            data = mutated(data, random)
        try:
            target.run(data)
            outcomes.add("read")
        except TanqibError as error:
            outcomes.add("refused" if str(error) else "refused without a word")
    assert outcomes == {"read", "refused"}
