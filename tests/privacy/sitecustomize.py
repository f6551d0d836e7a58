"""Python loads this into every process of a privacy test. It refuses what breaks the promise, and logs it."""

import os
import sys
from pathlib import Path

_LOOPBACK = (None, "localhost", "127.0.0.1", "::1")


def _log(event):
    with Path(os.environ["PRIVACY_LOG"]).open("a") as log:
        print(event, file=log)


def _refuse(event):
    _log(event)
    raise PermissionError(event)


def _audit(event, arguments):
    if event == "import" and arguments[0] == "onnxruntime":
        if os.environ.get("ORT_DISABLE_TELEMETRY") != "1":
            _refuse("onnxruntime with telemetry")
        _log("onnxruntime")
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        if arguments[1][0] not in _LOOPBACK:
            _refuse(f"{event} {arguments[1][0]}")
    elif event in ("socket.getaddrinfo", "socket.gethostbyname") and arguments[0] not in _LOOPBACK:
        _refuse(f"{event} {arguments[0]}")


sys.addaudithook(_audit)
