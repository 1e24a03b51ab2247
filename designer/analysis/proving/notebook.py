"""The progress of a proof, kept in the user's cache so that the same command goes on from it."""

import hashlib
import json
import warnings
from contextlib import suppress
from time import monotonic
from typing import Any

import numpy as np

from ...codes.code import Code
from ...compiling.caches import private_cache
from ...compiling.fingerprints import fingerprint
from ...formats.files import make_folder, write_atomically
from ...models.errors import InputError
from .prover import Prover

_SECONDS_BETWEEN_SAVES = 1.0  # a kill loses little, and saving takes no noticeable share


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Notebook:
    """It has a page for each code that the proof about `subject` has searched.

    Other source might cut a search into other parts, so it gets another file.
    """

    def __init__(self, subject: Code) -> None:
        source = fingerprint(Prover.__module__) + np.__version__  # which draws the information sets
        name = _digest(subject.identity() + source.encode())
        self._path = private_cache() / "proofs" / f"{name[:32]}.json"
        self._pages, self._saved_at, self._can_save = self._read(), monotonic(), True
        self.was_resumed = False

    def restore(self, prover: Prover) -> None:
        if page := self._pages.get(_digest(prover.code.identity())):
            prover.restore(page)
            self.was_resumed = True

    def note(self, prover: Prover, *, now: bool = False) -> None:
        """A failure costs only the chance to resume, so the proof goes on."""
        if not self._can_save or not (now or monotonic() > self._saved_at + _SECONDS_BETWEEN_SAVES):
            return
        self._pages[_digest(prover.code.identity())], self._saved_at = prover.to_json(), monotonic()
        text = json.dumps(self._pages)
        try:
            make_folder(self._path.parent)
            write_atomically(self._path, f"{_digest(text.encode())}\n{text}")
        except InputError as error:
            self._can_save = False
            warnings.warn(f"{error}, so this proof can't be resumed", stacklevel=1)

    def discard(self) -> None:
        """Once the question is decided. No answer is ever looked up."""
        with suppress(OSError):
            self._path.unlink()

    def _read(self) -> dict[str, Any]:
        """Nothing in a damaged file is believed."""
        try:
            digest, _, text = self._path.read_bytes().partition(b"\n")
        except OSError:
            return {}
        return json.loads(text) if digest == _digest(text).encode() else {}
