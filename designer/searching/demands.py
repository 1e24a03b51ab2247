"""What a search for the shortest code is asked for."""

from typing import Any, NamedTuple

from ..models.parameters import Parameters


class Demands(NamedTuple):
    """`min_distance` drops the codes in which a short search finds a lighter word."""

    dv: int
    dc: int
    girth: int
    allowed_n2: range
    max_J: int
    min_distance: int | None

    def open_parameters(self) -> dict[str, Any]:
        """Those of a result with no code."""
        return {"J": None, "L": None, "dv": self.dv, "dc": self.dc, "n2": None, "girth": self.girth}

    def values_of_n2(self, size: Parameters) -> list[int]:
        return [n2 for n2 in size.possible_n2() if n2 in self.allowed_n2]
