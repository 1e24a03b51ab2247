"""Why there is no protograph, and where the nearest ones are."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..models.arrays import Array
from ..models.irregular import AnyParameters
from ..models.patterns import Pattern
from ..models.protograph import Protograph
from .base import Fact, Finding, Refuted, Stop, Verdict
from .lifts import in_runs

_MOST_CELLS_SPACED, _MOST_CELLS_PRINTED = 30, 1_200


def pattern_in_words(pattern: Pattern) -> str:
    return (
        f"{pattern.name} is the submatrix {_compact(pattern.to_matrix())} or its transpose, which "
        f"gives every lift a cycle of length {pattern.length} or less."
    )


class Argument(NamedTuple):
    """The first of its `lines` is the whole reason in brief. `words` define those that they use."""

    lines: tuple[str, ...]
    words: tuple[str, ...]


@dataclass(frozen=True)
class Explained(Refuted):
    """A refutation, with the brief reason of an argument in place of its own sentence."""

    source: Verdict
    reason: str

    @property
    def method(self) -> str:
        return self.source.method

    def sentence(self) -> str:
        return self.reason

    def to_json(self) -> dict[str, Any]:
        return self.source.to_json()


class Rule(NamedTuple):
    """No protograph may hold the pattern. `without` meets every other rule of the conflict."""

    pattern: Pattern
    without: Protograph | None = None

    def text(self) -> str:
        shape = pattern_in_words(self.pattern)
        if self.without is None:
            return f"{shape} It was not decided whether the others can all be avoided."
        if self.without.matrix.size > _MOST_CELLS_PRINTED:
            return f"{shape} A protograph that avoids all the others is in the output of --json."
        return f"{shape} This one avoids all the others: {_compact(self.without.matrix)}"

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
    """`arguments` are by n2, where None is any. `rules` conflict, and cover the other values.

    `cut_short` lists the changes for which the search for a nearby set ended before it could tell.
    """

    arguments: Mapping[int | None, Argument] = field(default_factory=dict)
    rules: tuple[Rule, ...] | None = None
    nearest: tuple[Neighbour, ...] = ()
    cut_short: tuple[str, ...] = ()
    stop: Stop | None = None

    def reason_for(self, values: Sequence[int | None]) -> str | None:
        """One sentence that covers all these values of n2, if there is one."""
        if any(n2 not in self.arguments for n2 in values):
            return None
        reasons = {self.arguments[n2].lines[0] for n2 in values}
        return reasons.pop() if len(reasons) == 1 else None

    @property
    def is_least(self) -> bool:
        return self.rules is not None and all(rule.without is not None for rule in self.rules)

    def facts(self) -> list[Fact]:
        facts = [*self._reasons(), *self._conflict()]
        facts += [Fact(f"feasible with {own.change}", own.text()) for own in self.nearest]
        for change in self.cut_short:
            facts.append(Fact(f"with {change}", "the search was cut short before it found a set"))
        if self.stop:
            facts.append(Fact("explanation", f"not finished, as {self.stop}"))
        elif not self.nearest and not self.cut_short:
            facts.append(Fact("nearest feasible", "no single change gives a feasible set"))
        return facts

    def _reasons(self) -> Iterator[Fact]:
        """The shortest first, and each once for all the values that it refutes."""
        values: dict[Argument, list[int]] = {}
        for n2, argument in self.arguments.items():
            values.setdefault(argument, []).extend([] if n2 is None else [n2])
        defined = set()
        for argument in sorted(values, key=lambda own: len("".join(own.lines))):
            label = f"why not n2 = {in_runs(values[argument])}" if values[argument] else "why"
            brief, *working = argument.lines
            yield Fact(label, brief)
            yield from (Fact("  where", word) for word in argument.words if word not in defined)
            yield from (Fact("  because", line) for line in working)
            defined |= set(argument.words)

    def _conflict(self) -> Iterator[Fact]:
        if self.rules is None:
            return
        if not self.rules:
            yield Fact("conflict", "No matrix at all has these parameters, whatever its cycles.")
            return
        names = ", ".join(rule.pattern.name for rule in self.rules)
        how = "None can be left out." if self.is_least else "A shorter list may do as well."
        yield Fact("conflict", f"every such protograph holds one of the patterns {names}. {how}")
        yield from (Fact("  where", rule.text()) for rule in self.rules)

    def to_json(self) -> dict[str, Any]:
        conflict = None
        if self.rules is not None:
            conflict = {"rules": [rule.to_json() for rule in self.rules], "least": self.is_least}
        arguments = [
            {"n2": n2, "lines": list(argument.lines), "words": list(argument.words)}
            for n2, argument in self.arguments.items()
        ]
        nearest = [neighbour.to_json() for neighbour in self.nearest]
        parts = {"arguments": arguments, "conflict": conflict, "nearest_feasible": nearest}
        is_finished = self.stop is None and not self.cut_short
        return {"explanation": parts | {"cut_short": list(self.cut_short), "finished": is_finished}}


def _compact(matrix: Array) -> str:
    gap = "" if matrix.max() < 10 and matrix.size > _MOST_CELLS_SPACED else " "
    return "[" + "; ".join(gap.join(map(str, row)) for row in matrix.tolist()) + "]"
