"""Error counts at one level of noise, and their confidence intervals."""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaincinv

from ..channels.channel import AWGN, Channel, checked_channel
from ..codes.decoder_spec import DecoderSpec
from ..codes.family import checked_layer_order
from ..codes.retransmissions import checked_versions
from ..findings.base import Finding
from ..findings.result import FORMAT
from ..findings.simulations import FloorEstimate, Reading
from ..models.arrays import Array
from ..models.errors import one_of

ERRORS_ON = ("all", "information")
_TAIL = 0.025
_MOST_LAYERS_LISTED = 400  # of an order from top to bottom


class Curve(NamedTuple):
    """Counts are added together only if all of this agrees. Top to bottom is no `layer_order`."""

    code: str
    decoder: DecoderSpec
    channel: Channel
    layer_order: tuple[int, ...] | None
    errors_on: str


Key = tuple[Curve, float]


@dataclass
class Point:
    """`code` is a hash of H, and `batches` counts the noise streams used, so none is used twice.

    Errors in the information were counted in `information_frames`, as early releases didn't.
    """

    file: str
    level: float
    code: str
    spec: DecoderSpec
    n: int
    k: int
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    squared_bit_errors: int = 0
    undetected_errors: int = 0
    lightest_codeword: list[int] | None = None
    iterations: int = 0
    batches: int = 0
    floor: FloorEstimate | None = None
    sent: int | None = None  # not known for counts that an early release saved
    channel: Channel = AWGN
    information_frames: int = 0
    information_frame_errors: int = 0
    information_bit_errors: int = 0
    information_squared_bit_errors: int = 0
    errors_on: str = "all"
    layer_order: tuple[int, ...] | None = None
    versions: tuple[int, ...] = (0,)

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> "Point":
        channel = checked_channel(
            entry.get("channel", "awgn"), entry.get("modulation", "bpsk"), entry.get("reads")
        )
        counts = {name: entry[name] for name in _COUNTS}
        if entry.get("information_frames"):
            counts |= {name: entry[name] for name in _INFORMATION_COUNTS}
        order = entry.get("layer_order")
        return cls(
            **counts,
            spec=DecoderSpec.of_counts(entry.get("decoder_settings", entry["decoder"])),
            level=float(entry[channel.option]),
            floor=FloorEstimate.from_json(entry) if "floor_sampling" in entry else None,
            sent=None if entry.get("sent") is None else int(entry["sent"]),
            channel=channel,
            errors_on=one_of("errors_on", entry.get("errors_on", "all"), ERRORS_ON),
            layer_order=None if order is None else checked_layer_order(order, len(order)),
            versions=checked_versions(entry.get("rv", [0])),
        )

    @property
    def decoder(self) -> str:
        return self.spec.key

    @property
    def ebn0(self) -> float | None:
        return self.level if self.channel.has_ebn0 else None

    @property
    def esn0(self) -> float | None:
        if not self.channel.has_ebn0 or not self.sent or not self.k:
            return None
        return round(self.level + self.channel.esn0_over_ebn0(self.k / self.sent), 5) + 0.0

    @property
    def p(self) -> float | None:
        return None if self.channel.has_ebn0 else self.level

    @property
    def reading(self) -> Reading | None:
        return self.channel.reading(self.level, self.k / self.sent) if self.sent else None

    @property
    def efficiency(self) -> float | None:
        return self.reading.efficiency if self.reading else None

    @property
    def curve(self) -> Curve:
        order = self.layer_order
        if order is not None and list(order) == sorted(order):
            order = None
        return Curve(self.code, self.spec, self.channel, order, self.errors_on)

    @property
    def key(self) -> Key:
        return self.curve, self.level

    @property
    def place(self) -> str:
        return f"{self.file} at {self.channel.describe(self.level)}"

    @property
    def errors(self) -> int:
        """The frames lost, by `errors_on`."""
        return self.frame_errors if self.errors_on == "all" else self.information_frame_errors

    @property
    def fer(self) -> float:
        return self.errors / max(1, self.frames)

    @property
    def floor_estimate(self) -> float | None:
        return self.floor.fer if self.floor else None

    def _bits(self) -> tuple[int, int, int]:
        """By `errors_on`: those of a frame, the wrong ones, and their squares by frame."""
        if self.errors_on == "all":
            return self.n, self.bit_errors, self.squared_bit_errors
        return self.k, self.information_bit_errors, self.information_squared_bit_errors

    @property
    def ber(self) -> float:
        bits, wrong, _ = self._bits()
        return wrong / max(1, self.frames * bits)

    @property
    def fer_interval(self) -> tuple[float, float]:
        return _clopper_pearson(self.errors, self.frames)

    @property
    def ber_interval(self) -> tuple[float, float]:
        """Errors come in bursts, so bits count as fewer trials.

        After Korn and Graubard, "Confidence Intervals for Proportions with Small Expected Number of
        Positive Counts Estimated from Survey Data" (1998).
        """
        if self.errors == 0:
            return self.fer_interval
        bits, _, squares = self._bits()
        variance = squares / (self.frames * bits**2) - self.ber**2
        trials: float = self.frames * bits
        if self.frames > 1 and variance > 0:
            trials = min(trials, (self.frames - 1) * self.ber * (1 - self.ber) / variance)
        return _clopper_pearson(self.ber * trials, trials) if self.frames > 1 else (0.0, 1.0)

    def to_json(self) -> dict[str, Any]:
        channel, order = self.channel, self.layer_order
        document: dict[str, Any] = {"file": self.file, "channel": channel.name}
        document[channel.option] = self.level
        if channel.has_ebn0:
            document |= {"esn0": self.esn0, "modulation": channel.modulation.name}
        document |= self.reading.to_json() if self.reading else {}
        document |= {"decoder": self.decoder, "decoder_settings": self.spec.to_json()}
        document |= {name: getattr(self, name) for name in [*_COUNTS, "sent", "errors_on"]}
        for name in _INFORMATION_COUNTS:
            document[name] = (
                getattr(self, name) if self.information_frames or not self.frames else None
            )
        is_listed = order and (self.curve.layer_order or len(order) <= _MOST_LAYERS_LISTED)
        document["layer_order"] = list(order) if order and is_listed else None
        if self.versions != (0,):
            document["rv"] = list(self.versions)
        document |= {"fer": self.fer, "fer_interval": list(self.fer_interval)}
        document |= {"ber": self.ber, "ber_interval": list(self.ber_interval)}
        return document | (self.floor.to_json() if self.floor else {})

    def settings(self) -> str:
        """The decoder, the channel and what was counted, for people."""
        return f"{self.decoder}; {self.channel_text}; errors on {self.errors_on} bits"

    @property
    def channel_text(self) -> str:
        channel = self.channel.name.upper().replace("RAYLEIGH", "Rayleigh fading")
        if not self.channel.has_ebn0:
            return channel
        if reads := self.channel.reads:
            channel += " after 1 read" if reads == 1 else f" after {reads} reads"
        return f"{self.channel.modulation.name.upper().replace('QAM', '-QAM')}, {channel}"

    def progress(self) -> str:
        return f"{self.place}: {self.errors} of {self.frames} frames lost"

    def plus(self, batch: "Batch") -> "Point":
        added = {"undetected_errors": batch.undetected_errors, "iterations": batch.iterations}
        for prefix, wrong in (("", batch.wrong_bits), ("information_", batch.wrong_information)):
            if wrong is not None:
                added[f"{prefix}frames"] = len(wrong)
                added[f"{prefix}frame_errors"] = int(np.count_nonzero(wrong))
                added[f"{prefix}bit_errors"] = int(wrong.sum())
                added[f"{prefix}squared_bit_errors"] = int(wrong @ wrong)
        sums: dict[str, Any] = {name: getattr(self, name) + more for name, more in added.items()}
        words = filter(None, [self.lightest_codeword, batch.lightest_codeword])
        return replace(self, **sums, lightest_codeword=min(words, key=len, default=None))


_COUNTS = (
    "file", "code", "n", "k", "frames", "frame_errors", "bit_errors",
    "squared_bit_errors", "undetected_errors", "lightest_codeword", "iterations", "batches",
)  # fmt: skip
_INFORMATION_COUNTS = [f.name for f in fields(Point) if f.name.startswith("information_")]


@dataclass(frozen=True)
class Batch:
    """The counts of one stream of noise: which frames were `lost`, and every frame's wrong bits."""

    lost: Array
    wrong_bits: Array
    wrong_information: Array | None
    undetected_errors: int
    lightest_codeword: list[int] | None
    iterations: int


def _clopper_pearson(errors: float, trials: float) -> tuple[float, float]:
    low = betaincinv(errors, trials - errors + 1, _TAIL) if errors > 0 else 0
    high = betaincinv(errors + 1, trials - errors, 1 - _TAIL) if errors < trials else 1
    return float(low), float(high)


@dataclass(frozen=True)
class Simulation:
    points: tuple[Point, ...]
    undone: tuple[Finding, ...] = ()
    made_by: dict[str, Any] | None = None

    def to_json(self) -> dict[str, Any]:
        document = {"format": FORMAT, "points": [point.to_json() for point in self.points]}
        if self.undone:
            document["undone"] = [finding.sentence() for finding in self.undone]
        return document | ({"made_by": self.made_by} if self.made_by else {})
