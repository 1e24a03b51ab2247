"""Why there is no protograph, and where the nearest ones are."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..models.arrays import Array
from ..models.irregular import AnyParameters
from ..models.patterns import Pattern
from ..models.protograph import Protograph
from .base import Fact, Finding, Stop

_MOST_CELLS_SPACED, _MOST_CELLS_PRINTED = 30, 1_200


class Rule(NamedTuple):
    """No protograph may hold the pattern. `without` meets every other rule of the conflict."""

    pattern: Pattern
    without: Protograph | None = None

    def text(self) -> str:
        shape = (
            f"no {_compact(self.pattern.to_matrix())} or its transpose, of P{self.pattern.length}"
        )
        if self.without is None:
            return f"{shape}. Whether the others conflict without it was not decided."
        if self.without.matrix.size > _MOST_CELLS_PRINTED:
            return f"{shape}. Without it there is a protograph, which --json gives."
        return f"{shape}. Without it there is {_compact(self.without.matrix)}"

    def to_json(self) -> dict[str, Any]:
        return {
            "pattern": self.pattern.name,
            "length": self.pattern.length,
            "matrix": self.pattern.to_matrix().tolist(),
            "feasible_without": None if self.without is None else self.without.tolist(),
        }


class Neighbour(NamedTuple):
    """`is_nearest` means that every nearer set with this `change` was refuted."""

    change: str
    parameters: AnyParameters
    protograph: Protograph
    is_nearest: bool

    def text(self) -> str:
        stated = self.parameters.to_json()
        keys = [key for key in ("J", "L", "dv", "dc", "n2", "girth") if stated[key] is not None]
        note = "" if self.is_nearest else " (a nearer one was left undecided)"
        return ", ".join(f"{key} = {stated[key]}" for key in keys) + note

    def to_json(self) -> dict[str, Any]:
        return {
            "change": self.change,
            "parameters": self.parameters.to_json(),
            "protograph": self.protograph.tolist(),
            "nearest": self.is_nearest,
        }


@dataclass(frozen=True)
class Explanation(Finding):
    """`arguments` are by n2, where None is any. `rules` conflict, and cover the other values."""

    arguments: Mapping[int | None, tuple[str, ...]] = field(default_factory=dict)
    rules: tuple[Rule, ...] | None = None
    nearest: tuple[Neighbour, ...] = ()
    stop: Stop | None = None

    @property
    def is_least(self) -> bool:
        return self.rules is not None and all(rule.without is not None for rule in self.rules)

    def facts(self) -> list[Fact]:
        facts = [
            Fact("why" if n2 is None else f"why not n2 = {n2}", line)
            for n2, lines in self.arguments.items()
            for line in lines
        ]
        facts += self._conflict()
        facts += [Fact(f"feasible with {own.change}", own.text()) for own in self.nearest]
        if self.stop:
            facts.append(Fact("explanation", f"not finished, as {self.stop}"))
        elif not self.nearest:
            facts.append(Fact("nearest feasible", "none was found"))
        return facts

    def _conflict(self) -> Iterator[Fact]:
        if self.rules is None:
            return
        if not self.rules:
            yield Fact("conflict", "no pattern plays a part: no matrix at all has these parameters")
            return
        names = ", ".join(rule.pattern.name for rule in self.rules)
        how = "None can be dropped." if self.is_least else "A smaller set may conflict too."
        yield Fact("conflict", f"every such protograph holds one of {names}. {how}")
        yield from (Fact(f"rule {rule.pattern.name}", rule.text()) for rule in self.rules)

    def to_json(self) -> dict[str, Any]:
        conflict = None
        if self.rules is not None:
            conflict = {"rules": [rule.to_json() for rule in self.rules], "least": self.is_least}
        arguments = [{"n2": n2, "lines": list(lines)} for n2, lines in self.arguments.items()]
        nearest = [neighbour.to_json() for neighbour in self.nearest]
        parts = {"arguments": arguments, "conflict": conflict, "nearest_feasible": nearest}
        return {"explanation": parts | {"finished": self.stop is None}}


def _compact(matrix: Array) -> str:
    gap = "" if matrix.max() < 10 and matrix.size > _MOST_CELLS_SPACED else " "
    return "[" + "; ".join(gap.join(map(str, row)) for row in matrix.tolist()) + "]"
