"""Scratch catalogues on a PostgreSQL server, and what a server on this machine has cost."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from urllib.parse import urlsplit
from uuid import uuid4

import httpx
import psutil

from indexer.catalogue.opening import on_server
from indexer.catalogue.settings import setting


@contextmanager
def scratch_catalogue(server: str, engine: str) -> Iterator[str]:
    """The address of a new database, which is dropped afterwards with its index. The user must be let create one."""
    name = f"benchmark_{uuid4().hex[:12]}"
    address = urlsplit(server)._replace(path=f"/{name}").geturl()
    with closing(on_server(server)) as db:
        db.run(f"CREATE DATABASE {name}")
        try:
            yield address
            with closing(on_server(address)) as used:
                for index in httpx.get(f"{engine}/{setting(used, 'alias')}/_mapping").json():
                    httpx.delete(f"{engine}/{index}")
        finally:
            db.run(f"DROP DATABASE {name} WITH (FORCE)")


def listening_at(address: str) -> psutil.Process:
    port = urlsplit(address).port
    listeners = (each for each in psutil.net_connections() if each.status == "LISTEN" and each.laddr.port == port)
    return psutil.Process(next(listeners).pid)


def processor_seconds(server: psutil.Process) -> float:
    """With its children, living or not."""
    seconds = sum(server.cpu_times()[:4])
    for child in server.children():
        with suppress(psutil.NoSuchProcess):
            seconds += sum(child.cpu_times()[:2])
    return seconds
