"""Translate a problem to clauses.

Integers are unary and sums are totalizers (Bailleux and Boufkhad). PySAT's encoders are not used,
because a saved proof is tied to these exact clauses and must be recheckable with no solver
installed. Any change to the output needs a new version in certificates/formulas.py.

A variable with bounds (low, high) has high - low digits, and digit i holds when it exceeds low + i.
A counter is such a list of digits for one term of a sum, or for several terms together.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

from .problem import Linear, Problem

_PAIRWISE_LIMIT = 32


class Cnf:
    """The clauses of a problem. Each Boolean of the problem keeps its number."""

    def __init__(self, problem: Problem) -> None:
        self.variables = len(problem.bounds) - 1
        self.clauses: list[list[int]] = [list(clause.literals) for clause in problem.clauses]
        self._bounds = problem.bounds
        self._digits = [self._unary(v, *bounds) for v, bounds in enumerate(problem.bounds)]
        for linear in problem.linears:
            self._add_linear(linear)

    def values(self, model: Iterable[int]) -> list[int]:
        true = set(model)
        return [
            low + sum(digit in true for digit in digits)
            for (low, _), digits in zip(self._bounds, self._digits, strict=True)
        ]

    def to_dimacs(self) -> str:
        lines = [" ".join(map(str, [*clause, 0])) for clause in self.clauses]
        return "\n".join([f"p cnf {self.variables} {len(lines)}", *lines, ""])

    def _fresh(self, count: int) -> list[int]:
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def _unary(self, variable: int, low: int, high: int) -> list[int]:
        if low == high:
            if variable:
                self.clauses.append([variable if low else -variable])
            return []
        digits = [variable, *self._fresh(high - low - 1)]
        self.clauses += [[earlier, -later] for earlier, later in pairwise(digits)]
        return digits

    def _add_linear(self, linear: Linear) -> None:
        counters, offset = [], 0
        for variable, coefficient in linear.terms.items():
            offset += coefficient * self._bounds[variable][coefficient < 0]
            digits = self._digits[variable]
            if digits:
                ordered = digits if coefficient > 0 else [-digit for digit in reversed(digits)]
                counters.append([digit for digit in ordered for _ in range(abs(coefficient))])
        greatest = sum(map(len, counters))
        low = 0 if linear.low is None else max(0, linear.low - offset)
        high = greatest if linear.high is None else min(greatest, linear.high - offset)
        if low > high:
            (contradiction,) = self._fresh(1)
            self.clauses += [[contradiction], [-contradiction]]
        elif high == 0:
            self.clauses += [[-counter[0]] for counter in counters]
        elif high == 1:
            self.clauses += [[-counter[1]] for counter in counters if len(counter) > 1]
            self._at_most_one([counter[0] for counter in counters])
            if low:
                self.clauses.append([counter[0] for counter in counters])
        elif low > 0 or high < greatest:
            total = self._add(counters, high + 1 if high < greatest else low)
            self.clauses += [[digit] for digit in total[:low]]
            self.clauses += [[-digit] for digit in total[high:]]

    def _at_most_one(self, literals: list[int]) -> None:
        while len(literals) > _PAIRWISE_LIMIT:
            (rest,) = self._fresh(1)
            self._at_most_one([*literals[:4], rest])
            literals = [*literals[4:], -rest]
        self.clauses += [[-one, -other] for one, other in combinations(literals, 2)]

    def _add(self, counters: Sequence[list[int]], cap: int) -> list[int]:
        """Unary digits of the counters' sum: digit i holds exactly when the sum exceeds i."""
        if len(counters) == 1:
            return counters[0][:cap]
        half = len(counters) // 2
        left, right = self._add(counters[:half], cap), self._add(counters[half:], cap)
        total = self._fresh(min(cap, len(left) + len(right)))
        for i in range(len(left) + 1):
            for j in range(min(len(right), len(total) - i) + 1):
                if i + j:
                    reached = left[max(i - 1, 0) : i] + right[max(j - 1, 0) : j]
                    self.clauses.append([*(-digit for digit in reached), total[i + j - 1]])
                if i + j < len(total):
                    self.clauses.append([*left[i : i + 1], *right[j : j + 1], -total[i + j]])
        return total


def estimated_clauses(problem: Problem) -> int:
    """Roughly how many clauses the translation makes, to refuse one that can't fit in memory."""
    count = len(problem.clauses)
    for linear in problem.linears:
        least, greatest = problem.span(linear.terms)
        cap = (greatest if linear.high is None else min(greatest, linear.high)) - least
        count += 4 * (greatest - least) * max(cap, 1)
    return count
