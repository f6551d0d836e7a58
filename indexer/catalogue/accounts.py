"""Accounts and tokens. Only hashes of passwords and tokens are stored."""

import hashlib
import hmac
import secrets
import time
from dataclasses import dataclass
from typing import Literal

from analyzers.errors import InputError, NotFoundError
from indexer.catalogue.sqlite import Database

Role = Literal["visitor", "reader", "librarian"]
SHORTEST_PASSWORD = 10


@dataclass(frozen=True)
class Account:
    name: str
    role: Role


def put(db: Database, name: str, role: str, password: str) -> None:
    """Setting a password again ends the account's sessions and tokens."""
    if role not in ("reader", "librarian"):
        raise InputError(f"unknown role {role!r}: choose reader or librarian")
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(f"a password needs at least {SHORTEST_PASSWORD} characters")
    if not (name.strip() == name and name.isprintable() and 0 < len(name) <= 100):
        raise InputError("a name needs 1 to 100 printable characters")
    with db.transaction():
        db.run("DELETE FROM accounts WHERE name = ?", name)
        db.run("INSERT INTO accounts VALUES (?, ?, ?)", name, role, _hashed(password, secrets.token_hex(16)))


def remove(db: Database, name: str) -> None:
    if not db.value("DELETE FROM accounts WHERE name = ? RETURNING 1", name):
        raise NotFoundError(f"there is no account named {name!r}")


def listed(db: Database) -> list[Account]:
    return [Account(*row) for row in db.rows("SELECT name, role FROM accounts ORDER BY name")]


def any_exist(db: Database) -> bool:
    return bool(db.value("SELECT 1 FROM accounts LIMIT 1"))


def password_fits(db: Database, name: str, password: str) -> bool:
    # An unknown name costs the same time as a wrong password.
    stored = db.value("SELECT password FROM accounts WHERE name = ?", name) or "scrypt:none:"
    return hmac.compare_digest(_hashed(password, stored.split(":")[1]), stored)


def issue_token(db: Database, name: str, seconds: int | None = None) -> str:
    if not db.value("SELECT 1 FROM accounts WHERE name = ?", name):
        raise NotFoundError(f"there is no account named {name!r}")
    token, now = secrets.token_urlsafe(32), int(time.time())
    db.run("DELETE FROM tokens WHERE expires < ?", now)
    db.run("INSERT INTO tokens VALUES (?, ?, ?)", _digest(token), name, seconds and now + seconds)
    return token


def holder_of(db: Database, token: str) -> Account | None:
    query = (
        "SELECT name, role FROM tokens JOIN accounts ON name = account WHERE digest = ? AND coalesce(expires > ?, 1)"
    )
    rows = db.rows(query, _digest(token), time.time())
    return Account(*rows[0]) if rows else None


def revoke(db: Database, token: str) -> None:
    db.run("DELETE FROM tokens WHERE digest = ?", _digest(token))


def _hashed(password: str, salt: str) -> str:
    secret = password.encode(errors="replace")
    return f"scrypt:{salt}:{hashlib.scrypt(secret, salt=salt.encode(), n=1 << 15, r=8, p=3, maxmem=1 << 26).hex()}"


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
