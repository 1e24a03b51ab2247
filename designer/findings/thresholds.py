"""A protograph's decoding threshold, or why it has none."""

from dataclasses import dataclass
from typing import Any, ClassVar

from .base import Figure


class ThresholdFigure(Figure):
    key, label = "threshold_db", "threshold"
    blank: ClassVar = dict.fromkeys(("threshold_db", "capacity_db", "gap_db"))


@dataclass(frozen=True)
class Threshold(ThresholdFigure):
    ebn0_db: float
    capacity_db: float

    def text(self) -> str:
        gap = self.ebn0_db - self.capacity_db
        return f"{self.ebn0_db:.2f} dB Eb/N0, a PEXIT estimate, {gap:.2f} dB from capacity"

    def to_json(self) -> dict[str, Any]:
        threshold, capacity = round(self.ebn0_db, 3), round(self.capacity_db, 3)
        gap = round(threshold - capacity, 3)
        return {"threshold_db": threshold, "capacity_db": capacity, "gap_db": gap}


class NoThreshold(ThresholdFigure):
    def cause(self) -> str:
        raise NotImplementedError

    def text(self) -> str:
        return f"none: {self.cause()}"

    def to_json(self) -> dict[str, Any]:
        return self.blank | {"no_threshold": self.cause()}


@dataclass(frozen=True)
class RateOutOfRange(NoThreshold):
    design_rate: float

    def cause(self) -> str:
        return f"the design rate is {self.design_rate:.4g}, which is not between 0 and 1"


@dataclass(frozen=True)
class NeverInformed(NoThreshold):
    columns: tuple[int, ...]

    def cause(self) -> str:
        return (
            f"decoding never starts on the punctured {_columns(self.columns)}, as every check "
            "there has a second punctured edge that nothing is known of"
        )


@dataclass(frozen=True)
class NeverCertain(NoThreshold):
    columns: tuple[int, ...]

    def cause(self) -> str:
        return (
            f"errors remain in {_columns(self.columns)} at any Eb/N0, as every check there, if "
            "any, rests on another column of degree 1"
        )


@dataclass(frozen=True)
class FailsAt(NoThreshold):
    ebn0_db: float

    def cause(self) -> str:
        return f"decoding fails even at {self.ebn0_db:g} dB, the most that is tried"


def _columns(columns: tuple[int, ...]) -> str:
    shown = ", ".join(map(str, columns[:8])) + (", ..." if len(columns) > 8 else "")
    return f"columns {shown}" if len(columns) > 1 else f"column {shown}"
