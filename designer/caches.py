"""Folders for caches, on machines where the install or the home folder may be read-only.

Compiled kernels are code, so a cache never goes where another user could replace it.
"""

import os
import stat
import tempfile
from pathlib import Path


def is_writable(folder: Path) -> bool:
    """Makes the folder if need be, and finds out by writing."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def private_cache() -> Path | None:
    """A writable folder of this user alone: in their cache folder, or else in the temporary one."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if os.path.isabs(home) and _is_private(folder := Path(home, "protograph-designer")):
        return folder
    try:
        temporary = tempfile.gettempdir()
    except OSError:
        return None
    # Windows has no user ids, and gives each user a temporary folder of their own.
    user = os.getuid() if hasattr(os, "getuid") else "cache"
    folder = Path(temporary, f"protograph-designer-{user}")
    return folder if _is_private(folder) else None


def _is_private(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        own, parent = folder.lstat(), folder.parent.stat()
    except OSError:
        return False
    if hasattr(os, "getuid"):
        if not stat.S_ISDIR(own.st_mode) or own.st_uid != os.getuid():
            return False
        if own.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
            return False
        # Without the sticky bit, whoever can write to the parent can swap the folder for another.
        if parent.st_mode & stat.S_IWOTH and not parent.st_mode & stat.S_ISVTX:
            return False
    return is_writable(folder)
