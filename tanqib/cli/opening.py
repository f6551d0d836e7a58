"""Gives every command `--library`, and opens the library that it names. Only a command that adds to one creates it."""

import inspect
from collections.abc import Callable
from contextlib import ExitStack
from contextvars import ContextVar
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from search_api import operations
from search_api.operations.signatures import signature_of
from tanqib.cli.options import SHARED_DEFAULTS, LibraryFolder
from tanqib.cli.output import notice, rebuilding_notices
from tanqib.opening import absence_of, owners_visit
from tanqib.settings import current, library_folder

if TYPE_CHECKING:
    from search_api.operations.visit import Visit

_LIBRARY_FLAG = inspect.Parameter("library", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=LibraryFolder)
_given: ContextVar[Path | None] = ContextVar("the running command's --library")
_opened: ContextVar[ExitStack] = ContextVar("what the running command closes at its end")


class Commands(typer.Typer):
    """Commands that all take `--library`. One with `**flags: Unpack[...]` also takes each key of that TypedDict."""

    def command(self, *given: Any, **named: Any) -> Callable[[Any], Any]:
        register = super().command(*given, **named)

        def add(function: Callable[..., None]) -> object:
            @wraps(function)
            def run(library: Path | None, **flags: object) -> None:
                _given.set(library)
                with ExitStack() as opened:
                    _opened.set(opened)
                    function(**flags)

            parameters = [*signature_of(function, SHARED_DEFAULTS).parameters.values(), _LIBRARY_FLAG]
            vars(run)["__signature__"] = inspect.Signature(parameters)
            run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
            return register(run)

        return add


commands = Commands()  # each module of commands adds its own


def named_folder() -> Path:
    """Return the folder of the running command's library."""
    return library_folder(_given.get())


def open_visit(
    *, create: bool = False, catalogue: str | None = None, is_optional: bool = False, vowels: bool = True
) -> "Visit":
    """Return the owner's visit to the running command's library. If there is none, say so, unless one `is_optional`.

    The settings' catalogue holds for every command, so that none makes another in the folder.
    """
    catalogue = catalogue or str(current().get("catalogue") or "") or None
    visit = owners_visit(named_folder(), create, catalogue, rebuilding_notices())
    _opened.get().callback(operations.opening.close_library, visit)  # or SQLite's log would stay beside the catalogue
    if visit.stands_in_for and not is_optional:
        notice(absence_of(visit.stands_in_for))
    return replace(visit, vowels=vowels)
