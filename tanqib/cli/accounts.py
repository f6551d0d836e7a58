"""`tanqib user`: accounts for a shared site."""

import sys
from typing import Annotated

import typer

from tanqib.cli.opening import open_store
from tanqib.cli.options import LibraryFolder
from tanqib.cli.output import say, say_table

commands = typer.Typer(help="Manage accounts. Once one exists, changes through the site need a librarian to sign in.")


@commands.command()
def add(
    name: str, role: Annotated[str, typer.Option(help="reader or librarian.")] = "reader", library: LibraryFolder = None
) -> None:
    """Make an account, or reset its password and tokens. The password is asked for, or read from standard input."""
    from indexer.catalogue import accounts

    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    accounts.put(open_store(library, create=True).db, name, role, password)


@commands.command()
def token(name: str, library: LibraryFolder = None) -> None:
    """Print a new API token for an account."""
    from indexer.catalogue import accounts

    say(accounts.issue_token(open_store(library).db, name))


@commands.command("list")
def list_(library: LibraryFolder = None) -> None:
    """List the accounts."""
    from indexer.catalogue import accounts

    listed = accounts.listed(open_store(library).db)
    say_table(("Name", "Role"), [(account.name, account.role) for account in listed])


@commands.command()
def remove(name: str, library: LibraryFolder = None) -> None:
    """Delete an account, with its tokens and collections."""
    from indexer.catalogue import accounts

    accounts.remove(open_store(library).db, name)
