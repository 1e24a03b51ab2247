"""What is known of a minimum distance."""

from dataclasses import dataclass
from typing import Any, ClassVar

from .base import Fact, Figure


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

    def facts(self) -> list[Fact]:
        if self.codeword is None:
            return super().facts()
        return [*super().facts(), Fact("codeword", _ones(self.codeword))]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"codeword": self.codeword and list(self.codeword)}


def _ones(codeword: tuple[int, ...]) -> str:
    more = " ... (all in --json)" if len(codeword) > 16 else ""
    return f"checked against H; ones at {' '.join(map(str, codeword[:16]))}{more}"
