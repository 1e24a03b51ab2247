"""The file beside a design's output, from which its search can go on after any stop."""

import hashlib
import json
import os
import time
import warnings
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from math import inf
from typing import Any

from ..codes.decoder_spec import DecoderSpec
from ..findings.result import FORMAT
from ..formats.files import PathLike, read_bytes, write_atomically
from ..formats.json_forms import check_format
from ..formats.text import Source, decode, dump_json, parse_json
from ..models.errors import InputError
from .brief import Brief

SUFFIX = ".search"
_SECONDS_BETWEEN_SAVES = 2.0  # a kill loses little, and saving takes no noticeable share


def _digest(document: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()


def _described(brief: Brief) -> dict[str, str]:
    limits = (field.name for field in fields(brief) if field.name != "cases")
    described = {name: str(getattr(brief, name)) for name in ("lengths", "k", "errors_on", *limits)}
    for name in ("max_z", "latency", "max_clocks", "span", "min_column_degree", "min_distance"):
        if getattr(brief, name) is None:
            del described[name]  # the searches of format 1 began without these
    if (span := brief.span) is not None:
        rates = ",".join(map(str, span.rates))
        described["span"] = (
            f"k = {span.least_k}:{span.most_k} at {rates} with {span.information_columns} columns"
        )
        described["max_edges"] = str([tuple(need) for need in span.needs])
    described["channel"] = f"{brief.channel.name}, {brief.channel.modulation.name}"
    if brief.channel.reads:
        described["reads"] = str(brief.channel.reads)
    if len(brief.iterations) > 1:
        described["iterations"] = str(brief.iterations)
    return described


class Checkpoint:
    def __init__(self, output: PathLike) -> None:
        self.source, self._saved_at = Source(os.fspath(output) + SUFFIX), -inf

    def load(self) -> dict[str, Any] | None:
        """None if there is no such file."""
        if not os.path.exists(self.source.name):
            return None
        saved = parse_json(decode(read_bytes(self.source.name), self.source), self.source)
        if not isinstance(saved, dict) or not isinstance(saved.get("brief"), dict):
            raise self.source.error(None, "it is not a saved search")
        check_format(saved)
        if saved.pop("digest", None) != _digest(saved):
            raise self.source.error(None, "the saved search is damaged: it has been changed")
        return saved

    def resumed_brief(self, saved: dict[str, Any], brief: Brief, is_open: Iterable[str]) -> Brief:
        """The same brief, but with the saved search's values for the decoder's open settings."""
        before = dict(saved["brief"])
        earlier = DecoderSpec.from_json(before.pop("decoder", None))
        kept = {name: getattr(earlier, name) for name in is_open}
        if earlier != replace(brief.decoder, **kept):
            raise self.source.error(
                None, f"that search had the decoder {earlier.key}, not {brief.decoder.key}"
            )
        now = _described(brief)
        for name in now | before:
            if before.get(name) != now.get(name):
                raise self.source.error(
                    None, f"that search had {name} {before.get(name)}, not {now.get(name)}"
                )
        return brief.with_arithmetic(earlier)

    def save(self, brief: Brief, state: Callable[[], dict[str, Any]], *, now: bool = False) -> None:
        """A failure costs only the chance to resume, so the search goes on."""
        if now or time.monotonic() - self._saved_at > _SECONDS_BETWEEN_SAVES:
            self._saved_at = time.monotonic()
            described = _described(brief) | {"decoder": brief.decoder.to_json()}
            document = {"format": FORMAT, "brief": described, **state()}
            # As it will be read back, since reading makes an integer of a whole float.
            document["digest"] = _digest(parse_json(dump_json(document), self.source))
            try:
                write_atomically(self.source.name, dump_json(document) + "\n")
            except InputError as error:
                warnings.warn(f"{error}, so this search can't be resumed", stacklevel=1)
