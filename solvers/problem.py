"""A small solver-neutral problem: bounded integers, clauses and linear constraints."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum


class Status(StrEnum):
    """The three answers. A timeout is UNKNOWN, never INFEASIBLE."""

    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class SolverError(RuntimeError):
    """A back end failed, or returned values that break the problem."""


@dataclass(frozen=True, slots=True)
class Linear:
    """low <= sum(coefficient * variable) <= high, where None is no bound."""

    rule: str
    terms: dict[int, int]
    low: int | None
    high: int | None

    def value(self, values: Sequence[int]) -> int:
        return sum(coefficient * values[variable] for variable, coefficient in self.terms.items())

    def admits(self, total: int) -> bool:
        return (self.low is None or self.low <= total) and (self.high is None or total <= self.high)


@dataclass(frozen=True, slots=True)
class Clause:
    """At least one literal holds; -v is the negation of the Boolean v."""

    rule: str
    literals: tuple[int, ...]


@dataclass
class Problem:
    """Variables are numbered from 1, as in DIMACS; slot 0 is a constant that nothing uses."""

    bounds: list[tuple[int, int]] = field(default_factory=lambda: [(0, 0)])
    clauses: list[Clause] = field(default_factory=list)
    linears: list[Linear] = field(default_factory=list)
    minimise: dict[int, int] = field(default_factory=dict)

    def integer(self, low: int, high: int) -> int:
        self.bounds.append((low, high))
        return len(self.bounds) - 1

    def boolean(self) -> int:
        return self.integer(0, 1)

    def clause(self, rule: str, literals: Iterable[int]) -> None:
        self.clauses.append(Clause(rule, tuple(literals)))

    def between(self, rule: str, terms: dict[int, int], low: int | None, high: int | None) -> None:
        self.linears.append(Linear(rule, {v: c for v, c in terms.items() if c}, low, high))

    def at_most(self, rule: str, terms: dict[int, int], high: int) -> None:
        self.between(rule, terms, None, high)

    def exactly(self, rule: str, terms: dict[int, int], total: int) -> None:
        self.between(rule, terms, total, total)

    def span(self, terms: dict[int, int]) -> tuple[int, int]:
        """The least and greatest value of a sum, by the variables' bounds alone."""
        least = sum(c * self.bounds[v][c < 0] for v, c in terms.items())
        return least, sum(c * self.bounds[v][c > 0] for v, c in terms.items())

    def broken_rules(self, values: Sequence[int]) -> Iterator[str]:
        if any(not low <= x <= high for x, (low, high) in zip(values, self.bounds, strict=True)):
            yield "variable bounds"
        for clause in self.clauses:
            if not any(values[abs(literal)] == (literal > 0) for literal in clause.literals):
                yield clause.rule
        for linear in self.linears:
            if not linear.admits(linear.value(values)):
                yield linear.rule


@dataclass(frozen=True)
class Settings:
    """How to run a back end. `work` is a repeatable effort limit, very roughly in seconds.

    Seed 0 hands the variables over in their natural order, and any other seed permutes them.
    """

    seed: int = 0
    work: float | None = None
    relaxation: bool = True
    proof: bool = False


@dataclass(frozen=True)
class Outcome:
    """With an objective, FEASIBLE means proved optimal. `proof` is DRAT text."""

    status: Status
    values: Sequence[int] = ()
    proof: str | None = None
