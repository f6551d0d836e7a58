"""Runs a real PostgreSQL on loopback, for trials and tests. Anyone on this machine may connect, with no password."""

import argparse
import os
import pwd
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

NAME = "tanqib"  # of the user and of the database


def programs() -> Path | None:
    """The folder of PostgreSQL's programs: on the PATH, as conda's and Homebrew's are, or where Debian keeps them."""
    if found := shutil.which("initdb"):
        return Path(found).resolve().parent
    debian = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    newest = max(debian, key=lambda initdb: float(initdb.parts[-3]), default=None)
    return newest.parent if newest else None


def create(home: Path, data: Path) -> None:
    """The folder gets its name last, so a half-made one is never served."""
    with tempfile.TemporaryDirectory(dir=data.parent) as scratch:
        fresh = Path(scratch, "data")
        options = f"--username={NAME}", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"
        subprocess.run([home / "initdb", *options, fresh], stdout=subprocess.DEVNULL, check=True)
        alone = [home / "postgres", "--single", "-D", fresh, "postgres"]
        subprocess.run(alone, input=f"CREATE DATABASE {NAME}\n", text=True, stdout=subprocess.DEVNULL, check=True)
        fresh.rename(data)


def run(home: Path, data: Path, port: int, more: list[str]) -> None:
    """Replaces this process, so that whoever started it can stop the server by its id."""
    settings = [f"port={port}", "listen_addresses=127.0.0.1", "unix_socket_directories=", "max_wal_size=4GB", *more]
    os.execv(home / "postgres", [str(home / "postgres"), "-D", str(data), *(f"--{setting}" for setting in settings)])


def _own_folder(folder: Path, user: int) -> Path:
    """It lies in a shared place, where someone else may have made it first."""
    if not os.path.lexists(folder):
        folder.mkdir(mode=0o700)
        os.chown(folder, user, -1)
    if folder.is_symlink() or folder.stat().st_uid != user:
        sys.exit(f"{folder} belongs to another user; choose another with --data")
    return folder


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="./run database-server", description=__doc__)
    parser.add_argument("--port", type=int, default=5432)
    parser.add_argument("--data", type=Path, help="its folder; by default, one for each port in the temporary folder")
    parser.add_argument("-c", action="append", default=[], metavar="NAME=VALUE", help="a setting of the server's own")
    given = parser.parse_args()
    if not (home := programs()):
        sys.exit("PostgreSQL is not installed. Debian's package and conda-forge's are both called postgresql")
    user = pwd.getpwnam("nobody") if os.geteuid() == 0 else None
    default = Path(tempfile.gettempdir(), f"tanqib-database-{os.geteuid()}-port-{given.port}")
    folder = _own_folder((given.data or default).absolute(), user.pw_uid if user else os.geteuid())
    if user:
        os.setgroups([])
        os.setgid(user.pw_gid)
        os.setuid(user.pw_uid)
    try:
        os.chdir(folder)
    except PermissionError:
        sys.exit(f"the server's user may not enter {folder}; choose another with --data")
    if not (folder / "data").exists():
        create(home, folder / "data")
    address = f"postgresql://{NAME}@127.0.0.1:{given.port}/{NAME}"
    print(f"PostgreSQL will answer at {address}; its data is in {folder}", file=sys.stderr, flush=True)
    run(home, folder / "data", given.port, given.c)
