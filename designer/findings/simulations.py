"""What a simulation estimated, and what it left undone."""

from dataclasses import dataclass
from typing import Any

from .base import Finding, Stop


@dataclass(frozen=True)
class Unprepared(Finding):
    name: str
    stop: Stop

    def sentence(self) -> str:
        return (
            f"{self.name} was not simulated: {self.stop} before every code had its rank, which "
            "Eb/N0 needs, and its layer order."
        )


@dataclass(frozen=True)
class StoppedShort(Finding):
    """`frames` counts those of this run."""

    place: str
    frames: int
    stop: Stop

    def sentence(self) -> str:
        return f"{self.place} stopped after {self.frames:,} frames: {self.stop}."


@dataclass(frozen=True)
class FloorEstimate(Finding):
    """A frame error rate from `failures` in `frames` of noise pushed toward `sets` sets of bits.

    `spread` is the standard error of the sampling over the rate. It says nothing of missed sets.
    """

    fer: float | None
    spread: float | None
    frames: int
    failures: int
    sets: int

    @property
    def is_usable(self) -> bool:
        """Otherwise a few frames carry the whole sum, and the truth may be orders higher."""
        return self.spread is not None and self.spread <= 0.5

    def text(self) -> str:
        if self.fer is None:
            return "none: no set failed" if self.frames or not self.sets else "none: out of time"
        text = f"at least about {self.fer:.1e} (a lower estimate)"
        return text if self.is_usable else f"{text}, too uncertain to use"

    def to_json(self) -> dict[str, Any]:
        sampling = {"frames": self.frames, "failures": self.failures, "sets": self.sets}
        return {
            "floor_estimate": self.fer,
            "floor_is_lower_estimate": True,
            "floor_sampling": sampling | {"spread": self.spread},
        }

    @classmethod
    def from_json(cls, point: dict[str, Any]) -> "FloorEstimate":
        fer, sampling = point["floor_estimate"], point["floor_sampling"]
        counts = (int(sampling[key]) for key in ("frames", "failures", "sets"))
        if fer is None:
            return cls(None, None, *counts)
        return cls(float(fer), float(sampling["spread"]), *counts)


@dataclass(frozen=True)
class FloorLeftOut(Finding):
    name: str
    stop: Stop

    def sentence(self) -> str:
        return f"The floor of {self.name} was not estimated at every point: {self.stop}."
