"""What `compare` returns. Its sentences and its JSON are both derived from these values."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from ..findings.result import FORMAT
from ..simulation.points import Point


@dataclass(frozen=True)
class Bound:
    """An upper bound on minimum distance. A partial search gives a true one, perhaps looser."""

    value: int | None = None
    exhaustive: bool = False

    def __str__(self) -> str:
        if self.value is None:
            return "none" if self.exhaustive else "not computed"
        return str(self.value) if self.exhaustive else f"{self.value} (partial search)"


@dataclass(frozen=True)
class BoundsRow:
    """One of our codes at a size from the paper, with the paper's bounds for its own code."""

    n: int
    k: int
    size: str
    edges: Literal["double", "single"]
    girth: int | None
    protograph_bound: Bound
    code_bound: Bound
    paper_protograph_bound: int
    paper_code_bound: int

    def to_json(self) -> dict[str, Any]:
        document = asdict(self)
        for key in ("protograph_bound", "code_bound"):
            bound = document[key]
            document |= {key: bound["value"], f"{key}_exhaustive": bound["exhaustive"]}
        return document


@dataclass(frozen=True)
class Figure:
    """`code` is the paper's number or the file. Without a point to draw there is no `plot`."""

    code: str
    n: int | None = None
    k: int | None = None
    plot: str | None = None
    points: tuple[Point, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"points": [point.to_json() for point in self.points]}


@dataclass(frozen=True)
class Omission:
    """A step of the figure for `code` that was not finished."""

    code: str
    step: str
    cause: str

    def __str__(self) -> str:
        return f"code {self.code}: did not finish {self.step}, as {self.cause}"


@dataclass
class Comparison:
    """A figure each, and for the paper's sizes a row of distance bounds per kind of protograph."""

    figures: list[Figure] = field(default_factory=list)
    distance_bounds: list[BoundsRow] = field(default_factory=list)
    undone: list[Omission] = field(default_factory=list)
    made_by: dict[str, Any] | None = None

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "figures": [figure.to_json() for figure in self.figures],
            "distance_bounds": [row.to_json() for row in self.distance_bounds],
            "undone": [asdict(omission) for omission in self.undone],
            "made_by": self.made_by,
        }
