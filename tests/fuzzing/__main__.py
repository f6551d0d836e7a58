"""A long run of one target under Atheris: `python -m tests.fuzzing TARGET FOLDER [libFuzzer flags]`.

The folder keeps the inputs that reached new code, and any that caused a fault.
"""

import sys
from contextlib import suppress
from pathlib import Path
from random import Random
from types import FunctionType

import atheris

from analyzers.errors import TanqibError
from tests.fuzzing.mutations import mutated
from tests.fuzzing.targets import TARGETS

CAPS = ["-max_total_time=600", "-timeout=20", "-rss_limit_mb=1000", "-max_len=20000", "-print_final_stats=1"]
# Numba cannot compile instrumented code, so the modules with kernels are left as they are.
WATCHED = (
    "analyzers.concordance.patterns analyzers.text.folding indexer.catalogue indexer.maintenance.backups"
    " indexer.metadata indexer.sources indexer.transcriptions search_api.corpus.list_files search_api.query"
).split()


def main(name, folder, *flags):
    target = TARGETS[name]
    Path(folder).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        Path(folder, f"seed-{number}").write_bytes(seed)
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith(tuple(WATCHED)):
            instrument(module, module_name)

    def run(data):
        with suppress(TanqibError):
            target.run(data)

    def mutate(data, longest, seed):
        return (mutated(data, Random(seed)) if seed % 2 else atheris.Mutate(data, longest))[:longest]

    atheris.Setup([name, folder, f"-artifact_prefix={folder}/", *CAPS, *flags], run, custom_mutator=mutate)
    atheris.Fuzz()


def instrument(owner, module_name):
    for member in list(vars(owner).values()):
        member = getattr(member, "__func__", None) or getattr(member, "func", member)
        if getattr(member, "__module__", None) != module_name:
            continue
        if isinstance(member, type):
            instrument(member, module_name)
        elif isinstance(member, FunctionType):
            atheris.instrument_func(member)


main(*sys.argv[1:])
