"""What is known of a minimum distance."""

from dataclasses import dataclass
from typing import Any, ClassVar

from .base import Fact, Figure, Finding


@dataclass(frozen=True)
class DistanceBound(Figure):
    """An upper bound from the permanents of `columns`. No `value` means that none gives one."""

    value: int | None
    exhaustive: bool
    columns: tuple[int, ...] = ()

    key = "distance_bound"
    label = "distance bound"
    blank: ClassVar = {"distance_bound": None, "distance_bound_exhaustive": None}

    def text(self) -> str:
        if self.value is None:
            return "none: no set of columns gives one"
        how = "over every set of columns" if self.exhaustive else "from a partial search"
        return f"at most {self.value}, {how}"

    def to_json(self) -> dict[str, Any]:
        return {"distance_bound": self.value, "distance_bound_exhaustive": self.exhaustive}


class ProtographBound(DistanceBound):
    """Equation (3), which holds for every quasi-cyclic lift."""

    blank: ClassVar = DistanceBound.blank | {"distance_bound_columns": None}

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"distance_bound_columns": list(self.columns)}


@dataclass(frozen=True)
class CodeBound(DistanceBound):
    """Equation (2), with the ones of a codeword that attains it, checked against H."""

    codeword: tuple[int, ...] | None = None

    blank: ClassVar = DistanceBound.blank | {"codeword": None}

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"codeword": self.codeword and list(self.codeword)}


@dataclass(frozen=True)
class MinimumDistance(Figure):
    """`lower` is proved. `count` words of weight `upper` were found; `codeword` is one of them.

    `count_is_proved` says that there are no more. Only bits that are sent have weight.
    No `lower` means that the code has no word but zero.
    """

    lower: int | None
    upper: int | None
    codeword: tuple[int, ...] | None
    count: int
    count_is_proved: bool = False

    key, label = "min_distance", "minimum distance"
    blank: ClassVar = {"min_distance": None}

    def text(self) -> str:
        if self.lower is None:
            return "none: the only codeword is zero"
        if self.lower == self.upper:
            return f"exactly {self.upper} (proved)"
        if self.upper is None:
            proved = f"at least {self.lower} (proved)" if self.lower > 1 else "unknown"
            return f"{proved}; no codeword was found"
        if self.lower <= 1:
            return f"at most {self.upper} (the lightest codeword found)"
        return f"from {self.lower} (proved) to {self.upper} (the lightest codeword found)"

    def facts(self) -> list[Fact]:
        if self.codeword is None:
            return super().facts()
        ones = " ".join(map(str, self.codeword[:16]))
        if len(self.codeword) > 16:
            ones += " ... (all in --json)"
        weight = f"weight {self.upper}"
        if (hidden := len(self.codeword) - (self.upper or 0)) > 0:
            weight += f" (and {hidden} punctured)"
        count = f"{self.count:,} found (a lower bound)"
        if self.count_is_proved:
            count = f"exactly {self.count:,} (proved)"
        text = f"{weight}, {count}; one, checked against H, has ones at {ones}"
        return [*super().facts(), Fact("lightest codeword", text)]

    def to_json(self) -> dict[str, Any]:
        codeword = None if self.codeword is None else list(self.codeword)
        bounds = {"lower": self.lower, "upper": self.upper}
        words = {"codeword": codeword, "count": self.count, "count_proved": self.count_is_proved}
        return {"min_distance": bounds | words}


@dataclass(frozen=True)
class BoundOfProtograph(Finding):
    """Equation (3), shown beside one lift's distance."""

    value: int
    exhaustive: bool

    def facts(self) -> list[Fact]:
        how = "" if self.exhaustive else " (from a partial search)"
        return [Fact("distance of any quasi-cyclic lift", f"at most {self.value}{how}")]

    def to_json(self) -> dict[str, Any]:
        return {"protograph_distance_bound": {"upper": self.value, "exhaustive": self.exhaustive}}


@dataclass(frozen=True)
class FarBelowBound(Finding):
    weight: int
    bound: int

    def _text(self) -> str:
        return (
            f"the codeword of weight {self.weight} is far below the protograph's upper bound of "
            f"{self.bound}; a larger z or another lift may do better"
        )

    def facts(self) -> list[Fact]:
        return [Fact("warning", self._text())]

    def to_json(self) -> dict[str, Any]:
        return {"warning": self._text()}
