"""The public surface, as lines of text. `python -m tests.surface` adds new ones to `surface.txt`."""

import dataclasses
import inspect
import tempfile
import typing
from pathlib import Path

import typer

import tanqib
from indexer.background import Background
from indexer.jobs.reading_settings import ReadingSettings
from indexer.jobs.worker_pool import WorkerPool
from indexer.store import Store
from search_api.http.site import Site
from tanqib import settings
from tanqib.cli.main import app
from web.app import create_app

PINNED = Path(__file__).with_name("surface.txt")


def surface():
    return {*python(), *commands(), *routes(), *(f"setting {name}" for name in settings.SETTINGS)}


def python():
    for name in tanqib.__all__:
        own = getattr(tanqib, name)
        yield f"python {name}" + (f"({own.__base__.__name__}) exits {own.exit_code}" if "Error" in name else "")
    for name, method in inspect.getmembers(tanqib.Library, inspect.isfunction):
        if name == "__init__" or not name.startswith("_"):
            yield f"python Library.{name}"
            for place, own in enumerate(list(inspect.signature(method).parameters.values())[1:], 1):
                default = "" if own.default is own.empty else "=…" if callable(own.default) else f"={own.default!r}"
                yield f"python Library.{name}({'*' if own.kind == own.KEYWORD_ONLY else place}: {own.name}{default})"
            yield from _fields(typing.get_type_hints(method)["return"])


def _fields(kind):
    for part in typing.get_args(kind):
        yield from _fields(part)
    for name, hint in typing.get_type_hints(kind).items() if dataclasses.is_dataclass(kind) else ():
        yield f"python {kind.__name__}.{name}"
        yield from _fields(hint)


def commands(command=None, name="tanqib"):
    command = command or typer.main.get_command(app)
    yield f"command {name}"
    arguments = [own for own in command.params if own.param_type_name == "argument"]
    for own in command.params:
        names = [f"#{arguments.index(own) + 1}"] if own in arguments else [*own.opts, *own.secondary_opts]
        yield from (f"command {name} {flag}{' (required)' * own.required}" for flag in names)
    for child_name, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{name} {child_name}")


def routes():
    with tempfile.TemporaryDirectory() as folder:
        background = Background(store := Store(Path(folder)), WorkerPool(1), ReadingSettings())
        described = create_app(Site(store, background)).openapi()
        background.stop()
        store.close()
    for path, methods in described["paths"].items():
        for method, operation in methods.items():
            yield f"route {method.upper()} {path}"
            asked = (own for own in operation.get("parameters", ()) if own["in"] == "query")
            yield from (f"route {method.upper()} {path}?{p['name']}{' (required)' * p['required']}" for p in asked)
    for name, schema in described["components"]["schemas"].items():
        yield from (f"json {name}.{field}" for field in schema.get("properties", ()))


def pinned():
    return set(PINNED.read_text("utf-8").splitlines())


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted(pinned() | surface())), "utf-8")
