"""Where caches go."""

import tempfile
from pathlib import Path

import platformdirs


def private_cache() -> Path:
    return platformdirs.user_cache_path("protograph-designer", appauthor=False)


def is_writable(folder: Path) -> bool:
    """Makes the folder if need be, and finds out by writing."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
