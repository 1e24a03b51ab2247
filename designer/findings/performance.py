"""The Eb/N0 at which a code reaches a frame error rate."""

from dataclasses import dataclass
from typing import Any

from .base import Fact, Finding


@dataclass(frozen=True)
class Crossing(Finding):
    """With an `interval` (95%) it was counted; without, it is extrapolated from higher rates."""

    target_fer: float
    ebn0: float
    interval: tuple[float, float] | None
    lowest_counted_fer: float
    mean_iterations: float

    def text(self) -> str:
        rate = f"at a frame error rate of {self.target_fer:g}"
        if self.interval is None:
            return (
                f"about {self.ebn0:.2f} dB {rate}: an extrapolation from counts down to "
                f"{self.lowest_counted_fer:.1e}, which a floor would spoil"
            )
        low, high = self.interval
        return f"{self.ebn0:.2f} dB {rate} (95%: {low:.2f} to {high:.2f}), counted on fresh noise"

    def facts(self) -> list[Fact]:
        return [Fact("Eb/N0", self.text())]

    def to_json(self) -> dict[str, Any]:
        return {
            "target_fer": self.target_fer,
            "ebn0": round(self.ebn0, 3),
            "ebn0_interval": self.interval and [round(end, 3) for end in self.interval],
            "extrapolated": self.interval is None,
            "mean_iterations": round(self.mean_iterations, 2),
        }
