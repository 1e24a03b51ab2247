"""What a code costs on a pipelined decoder."""

from dataclasses import dataclass
from typing import Any, ClassVar

from ..codes.decoder_spec import Widths
from ..models.arrays import Array
from .base import Fact, Figure, Finding

Layers = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False)
class Pipeline:
    """Of one member. `read_at` and `written_at` have the clock of each read and write of a frame.

    `is_proved_fastest` is None unless the fastest order of the layers was sought.
    """

    n: int
    k: int
    z: int
    columns: int
    latency: int
    iterations: int
    layer_order: tuple[int, ...]
    reads: Layers
    writes: Layers
    read_at: Array
    written_at: Array
    widths: Widths
    is_proved_fastest: bool | None

    @property
    def clocks(self) -> int:
        return int(self.written_at[-1]) + 1

    @property
    def stalls(self) -> int:
        """The clocks before the last read in which nothing can be read."""
        return int(self.read_at[-1]) + 1 - len(self.read_at)

    @property
    def drain(self) -> int:
        """The clocks after the last read."""
        return self.clocks - int(self.read_at[-1]) - 1

    @property
    def belief_bits(self) -> int:
        return self.columns * self.z * self.widths.belief

    @property
    def message_bits(self) -> int:
        return sum(map(len, self.reads)) * self.z * self.widths.message

    @property
    def compressed_message_bits(self) -> int:
        """A check of min-sum needs only two magnitudes, the place of the least, and its signs."""
        degrees = map(len, self.reads)
        magnitudes = 2 * (self.widths.message - 1)
        return self.z * sum(magnitudes + (own - 1).bit_length() + own for own in degrees)

    def facts(self) -> list[Fact]:
        order = ",".join(map(str, self.layer_order))
        if self.is_proved_fastest:
            order += "; it is proved that no order is faster"
        elif self.is_proved_fastest is not None:
            order += "; the fastest found, but not proved to be the fastest"
        clocks = (
            f"{self.clocks:,} for a frame: {len(self.read_at):,} reads, {self.stalls:,} stalls and "
            f"{self.drain} to write the last; {self.k / self.clocks:.2f} information bits per clock"
        )
        memory = (
            f"{self.belief_bits:,} bits for beliefs of {self.widths.belief} bits, and "
            f"{self.message_bits:,} for messages of {self.widths.message}, or "
            f"{self.compressed_message_bits:,} with two magnitudes for each check"
        )
        return [Fact("  clocks", clocks), Fact("  memory", memory), Fact("  layer order", order)]

    def schedule(self) -> list[Fact]:
        return [
            Fact(f"  row {row}", f"reads {_listed(reads)}; writes {_listed(writes)}")
            for row, reads, writes in zip(self.layer_order, self.reads, self.writes, strict=True)
        ]

    def to_json(self) -> dict[str, Any]:
        return {
            "latency": self.latency,
            "iterations": self.iterations,
            "clocks": self.clocks,
            "stalls": self.stalls,
            "drain": self.drain,
            "bits_per_clock": round(self.k / self.clocks, 4),
            "widths": list(self.widths),
            "belief_bits": self.belief_bits,
            "message_bits": self.message_bits,
            "compressed_message_bits": self.compressed_message_bits,
            "layer_order": list(self.layer_order),
            "proved_fastest": self.is_proved_fastest,
            "reads": [list(layer) for layer in self.reads],
            "writes": [list(layer) for layer in self.writes],
        }


def _listed(columns: tuple[int, ...]) -> str:
    return " ".join(map(str, columns))


@dataclass(frozen=True)
class Pipelines(Figure):
    """One for each member. The schedules are printed only if it `has_schedules`."""

    members: tuple[Pipeline, ...]
    has_schedules: bool = True

    key = label = "pipeline"
    blank: ClassVar = {"pipeline": None}

    def facts(self) -> list[Fact]:
        facts = []
        for own in self.members:
            heading = f"n = {own.n}, at latency {own.latency} and {own.iterations} iterations"
            facts += [Fact(self.label, heading), *own.facts()]
            facts += own.schedule() if self.has_schedules else []
        return facts

    def to_json(self) -> dict[str, Any]:
        return {"pipeline": self.members[-1].to_json()}

    def of_members(self) -> list[dict[str, Any]]:
        return [{"pipeline": own.to_json()} for own in self.members]


@dataclass(frozen=True)
class ClockLimits(Finding):
    """One for each length."""

    latency: int
    limits: tuple[int, ...]
    max_z: int | None

    def facts(self) -> list[Fact]:
        limits = ", ".join(map(str, self.limits))
        size = f", and z is at most {self.max_z}" if self.max_z else ""
        return [Fact("clock limits", f"{limits} at latency {self.latency}{size}")]

    def to_json(self) -> dict[str, Any]:
        return {"max_clocks": list(self.limits)}
