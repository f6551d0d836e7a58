"""The errors that users are meant to read. They live in the lowest layer so that every layer can raise them."""


class TanqibError(Exception):
    """Something a user can act on. The message names the cause; the class gives the exit code."""

    exit_code = 1


class InputError(TanqibError):
    """A file, query or option that cannot be used."""

    exit_code = 2


class NotFoundError(InputError):
    """No such document, page or line."""


class ForbiddenError(TanqibError):
    """The visitor may not do this."""


class LimitError(InputError):
    """A request that takes too long, or comes too often."""


class ConflictError(TanqibError):
    """Someone else changed the same thing first."""


class MissingToolError(TanqibError):
    """A program or package is not installed. The message says how to install it."""

    exit_code = 3


class ClusterError(TanqibError):
    """A Dask cluster cannot be reached or cannot be trusted with pages."""

    exit_code = 3


class LibraryError(TanqibError):
    """The library cannot be opened or written."""

    exit_code = 4


class EngineError(LibraryError):
    """The search server is down, or did not do all that was asked. The catalogue is unharmed."""


class CatalogueDownError(LibraryError):
    """The catalogue's server is down or too busy. What it had confirmed is safe, and a later try may succeed."""

    def __init__(self, address: str, cause: str) -> None:
        super().__init__(f"the catalogue at {address} cannot be reached: {cause}")
