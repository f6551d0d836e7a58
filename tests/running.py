"""Runs the real command, as a user would."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

COMMAND = [sys.executable, "-m", "tanqib"]


def tanqib(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", check=False, **options
    )


def on_terminal(*arguments):
    return terminal_lines([*COMMAND, *map(str, arguments)])


def terminal_lines(command, **options):
    """What a program prints when its standard output is a terminal."""
    screen, terminal = os.openpty()
    printed = b""
    with subprocess.Popen(command, stdout=terminal, **options) as process:
        os.close(terminal)
        with suppress(OSError):  # how Linux says that the other end has closed
            while chunk := os.read(screen, 4096):
                printed += chunk
    os.close(screen)
    assert process.returncode == 0, printed.decode()
    return printed.decode().splitlines()


def rows(*arguments):
    result = tanqib(*arguments, "--json")
    assert result.returncode == 0, result.stderr
    return [json.loads(row) for row in result.stdout.splitlines()]


@contextmanager
def started(*arguments, **options):
    with subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stderr=subprocess.PIPE, encoding="utf-8", **options
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def serving(library, *arguments):
    with started("serve", *arguments, "--port", 0, "--library", library) as process:
        address = next(found[0] for line in process.stderr if (found := re.search(r"http://[\d.:]+", line)))
        yield address


def eventually(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return value


def needs(is_there, what):
    """CI has everything, so nothing may be skipped there."""
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
