"""What a simulation estimated, and what it left undone."""

from dataclasses import dataclass
from typing import Any

from .base import Fact, Finding, Stop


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
class Reading(Finding):
    """Of a channel with a few outputs, at one level. The BSC has no `thresholds`.

    `redundancy` is 1 - k/n, and `entropy` is that of a sent bit once its output is known.
    """

    redundancy: float
    entropy: float
    thresholds: tuple[float, ...]
    llrs: tuple[float, ...]

    @property
    def efficiency(self) -> float | None:
        """None if there is next to no noise."""
        return self.redundancy / self.entropy if self.entropy > 1e-9 else None

    def regions_text(self) -> str:
        thresholds = ", ".join(f"{round(own, 3) + 0.0:g}" for own in self.thresholds)
        llrs = ", ".join(f"{round(own, 2) + 0.0:g}" for own in self.llrs)
        return f"thresholds {thresholds} for a signal of ±1; the regions have the LLRs {llrs}"

    def facts(self) -> list[Fact]:
        facts = [Fact("reads", self.regions_text())] if self.thresholds else []
        if self.efficiency is not None:
            text = (
                f"{self.efficiency:.3f}: a redundancy of {self.redundancy:.4g} over the channel's "
                f"entropy of {self.entropy:.4g}"
            )
            facts.append(Fact("efficiency", text))
        return facts

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {"efficiency": self.efficiency and round(self.efficiency, 5)}
        if self.thresholds:
            document["reads"] = len(self.thresholds)
            document["thresholds"] = [round(own, 6) + 0.0 for own in self.thresholds]
            document["region_llrs"] = [round(own, 6) + 0.0 for own in self.llrs]
        return document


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
