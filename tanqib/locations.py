"""Where the library is when nobody says."""

import os
from pathlib import Path

from platformdirs import user_data_path


def library_folder(given: str | os.PathLike[str] | None) -> Path:
    return Path(given or os.environ.get("TANQIB_LIBRARY") or user_data_path("tanqib", appauthor=False)).expanduser()
