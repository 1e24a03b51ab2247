"""Whole numbers that remember how they were worked out.

A count that is given these in place of plain parameters shows its own arithmetic, so the working
that is printed can't drift from the one that was done.
"""

import math
from typing import Any

_SUM, _PRODUCT, _ATOM = range(3)


class Worked(int):
    """
    >>> print(comb(Worked.named("J", 7) - 1, 2) * 3)
    C(J − 1, 2)·3 = C(7 − 1, 2)·3 = 45
    """

    in_symbols: str
    in_numbers: str
    binding: int

    @classmethod
    def named(cls, name: str, value: int) -> "Worked":
        return _made(value, name, str(value), _ATOM)

    def __add__(self, other: int) -> int:
        return _joined(int(self) + int(other), self, " + ", other)

    def __radd__(self, other: int) -> int:
        return _joined(int(other) + int(self), other, " + ", self)

    def __sub__(self, other: int) -> int:
        return _joined(int(self) - int(other), self, " − ", other)

    def __rsub__(self, other: int) -> int:
        return _joined(int(other) - int(self), other, " − ", self)

    def __mul__(self, other: int) -> int:
        return _joined(int(self) * int(other), self, "·", other)

    def __rmul__(self, other: int) -> int:
        return _joined(int(other) * int(self), other, "·", self)

    def __floordiv__(self, other: int) -> int:
        top, bottom = _bound(self, _PRODUCT), _bound(other, _ATOM)
        return _made(
            int(self) // int(other),
            f"⌊{top.in_symbols}/{bottom.in_symbols}⌋",
            f"⌊{top.in_numbers}/{bottom.in_numbers}⌋",
            _ATOM,
        )

    def __str__(self) -> str:
        return " = ".join(dict.fromkeys([self.in_symbols, self.in_numbers, str(int(self))]))

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)


def comb(n: int, k: int) -> int:
    if not isinstance(n, Worked):
        return math.comb(n, k)
    return _made(math.comb(n, k), f"C({n.in_symbols}, {k})", f"C({n.in_numbers}, {k})", _ATOM)


def _made(value: int, in_symbols: str, in_numbers: str, binding: int) -> Worked:
    worked = Worked(value)
    worked.in_symbols, worked.in_numbers, worked.binding = in_symbols, in_numbers, binding
    return worked


def _bound(term: Any, binding: int) -> Worked:
    """In brackets, unless it holds together at least this tightly."""
    if not isinstance(term, Worked):
        return Worked.named(str(int(term)), int(term))
    if term.binding >= binding:
        return term
    return _made(term, f"({term.in_symbols})", f"({term.in_numbers})", _ATOM)


def _joined(value: int, left: int, sign: str, right: int) -> int:
    binding = _PRODUCT if sign == "·" else _SUM
    if binding == _SUM and not isinstance(right, Worked) and right == 0:
        return left
    one, other = _bound(left, binding), _bound(right, _SUM if sign == " + " else _PRODUCT)
    return _made(
        value,
        one.in_symbols + sign + other.in_symbols,
        one.in_numbers + sign + other.in_numbers,
        binding,
    )
