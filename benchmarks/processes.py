"""Runs a command, and measures it with all its children."""

import contextlib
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


def cost_of(command: Sequence[object]) -> Cost:
    started, used, peak, largest = time.monotonic(), {}, 0, 0
    with psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                sizes = [own.memory_info().rss for own in family]
                used |= {own.pid: sum(own.cpu_times()[:2]) for own in family}
                peak, largest = max(peak, sum(sizes)), max(largest, *sizes)
            time.sleep(0.05)
    if process.returncode:
        raise RuntimeError(f"{command} ended with {process.returncode}")
    return Cost(time.monotonic() - started, sum(used.values()), peak, largest)
