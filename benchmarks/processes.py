"""Runs a command, and measures it with all its children."""

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass

import psutil

TANQIB = [sys.executable, "-m", "tanqib"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    processor_seconds: float
    peak_bytes: int  # of all its processes together
    largest_process_bytes: int


def cost_of(command: Sequence[object], *, status: int = 0, **environment: str) -> Cost:
    started, before, used, peak, largest = time.monotonic(), sum(os.times()[2:4]), {}, 0, 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen(list(map(str, command)), env=os.environ | environment, **quiet) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                sizes = [member.memory_info().rss for member in family]
                used |= {member.pid: sum(member.cpu_times()[:2]) for member in family}
                peak, largest = max(peak, sum(sizes)), max(largest, *sizes)
            with contextlib.suppress(psutil.TimeoutExpired):
                process.wait(0.1)
    if process.returncode != status:
        raise RuntimeError(f"{command} ended with {process.returncode}")
    # Samples miss short-lived children, and the system's count misses any that nobody waited for.
    return Cost(time.monotonic() - started, max(sum(used.values()), sum(os.times()[2:4]) - before), peak, largest)
