"""The parameters of a protograph with a degree for each line, and perhaps some entries given.

Rows and columns keep the places that the user gave them, so unlike a regular protograph this one
can't be assumed to have its double edges on the diagonal.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Array
from .errors import InputError, flag, whole_number
from .parameters import MAX_DC, MAX_DV, MAX_J, MAX_L, MAX_N2, Parameters, checked_girth
from .protograph import MAX_EDGES

OPEN = -1
Entries = tuple[tuple[int | None, ...], ...]  # None is an open entry


@dataclass(frozen=True)
class IrregularParameters:
    """Lines of these degrees in this order, the `fixed` entries, and a girth to allow.

    `n2` entries equal 2; None allows any number. `connected` is as in Parameters.
    """

    column_degrees: tuple[int, ...]
    row_degrees: tuple[int, ...]
    fixed: Entries | None = None
    n2: int | None = None
    girth: int = 14
    connected: bool = False

    @classmethod
    def checked(
        cls,
        *,
        column_degrees: Any,
        row_degrees: Any,
        fixed: Any = None,
        n2: Any = None,
        girth: Any = 14,
        connected: Any = False,
    ) -> "IrregularParameters":
        """Degrees are lists or comma strings, and `fixed` is rows with None or "?" where open."""
        columns = checked_degrees("column", column_degrees, MAX_L, MAX_DV)
        rows = checked_degrees("row", row_degrees, MAX_J, MAX_DC)
        if sum(columns) != sum(rows):
            raise InputError(
                "rows and columns must hold the same edges: the column degrees add up to "
                f"{sum(columns)}, but the row degrees to {sum(rows)}"
            )
        entries = None if fixed is None else checked_entries(fixed)
        if entries is not None and (len(entries), len(entries[0])) != (len(rows), len(columns)):
            raise InputError(
                f"the fixed entries form a {len(entries)}×{len(entries[0])} matrix, "
                f"but the protograph is {len(rows)}×{len(columns)}"
            )
        return cls(
            columns,
            rows,
            entries,
            None if n2 is None else whole_number("n2", n2, 0, MAX_N2),
            checked_girth(girth),
            flag("connected", connected),
        )

    @property
    def J(self) -> int:
        return len(self.row_degrees)

    @property
    def L(self) -> int:
        return len(self.column_degrees)

    @cached_property
    def given(self) -> Array:
        """The fixed entries as a J×L matrix, with OPEN for the others."""
        if self.fixed is None:
            return np.broadcast_to(np.int64(OPEN), (self.J, self.L))
        return np.array([[OPEN if x is None else x for x in row] for row in self.fixed])

    def with_n2(self, n2: int | None) -> "IrregularParameters":
        return replace(self, n2=n2)

    def transposed(self) -> "IrregularParameters":
        fixed = None if self.fixed is None else tuple(zip(*self.fixed, strict=True))
        return replace(
            self, column_degrees=self.row_degrees, row_degrees=self.column_degrees, fixed=fixed
        )

    def possible_n2(self) -> range:
        """Every n2 that the degrees, and from girth 10 one double edge a line, leave open."""
        sides = self.row_degrees, self.column_degrees
        if self.girth >= 10:
            return range(min(sum(degree >= 2 for degree in side) for side in sides) + 1)
        return range(min(sum(degree // 2 for degree in side) for side in sides) + 1)

    def to_json(self) -> dict[str, Any]:
        """It has the keys of regular parameters too; a weight that varies is null."""
        dv, dc = set(self.column_degrees), set(self.row_degrees)
        return {
            "J": self.J,
            "L": self.L,
            "dv": dv.pop() if len(dv) == 1 else None,
            "dc": dc.pop() if len(dc) == 1 else None,
            "n2": self.n2,
            "girth": self.girth,
            **({"connected": True} if self.connected else {}),
            "column_degrees": list(self.column_degrees),
            "row_degrees": list(self.row_degrees),
            **({} if self.fixed is None else {"fixed": [list(row) for row in self.fixed]}),
        }


AnyParameters = Parameters | IrregularParameters


def checked_parameters(
    *,
    J: Any = None,
    L: Any = None,
    dv: Any = None,
    dc: Any = None,
    column_degrees: Any = None,
    row_degrees: Any = None,
    fixed: Any = None,
    n2: Any = None,
    **rest: Any,
) -> AnyParameters:
    """Regular parameters, unless degrees or fixed entries are given. `rest` is girth and connected.

    Only irregular parameters can say "any n2"; regular ones hold 0 for it. Sizes may stand beside
    the degrees if they agree, so that the parameters of a result can be given again.
    """
    sizes = {"J": J, "L": L, "dv": dv, "dc": dc}
    if column_degrees is None and row_degrees is None:
        if J is None or dv is None:
            raise InputError("give J, dv, and L or dc; or else the column and row degrees")
        regular = Parameters.checked(**sizes, n2=0 if n2 is None else n2, **rest)
        if fixed is None:
            return regular
        column_degrees, row_degrees = [regular.dv] * regular.L, [regular.dc] * regular.J
    if column_degrees is None or row_degrees is None:
        raise InputError("give both the column degrees and the row degrees")
    parameters = IrregularParameters.checked(
        column_degrees=column_degrees, row_degrees=row_degrees, fixed=fixed, n2=n2, **rest
    )
    implied = parameters.to_json()
    for name, size in sizes.items():
        if size is not None and whole_number(name, size, 1, MAX_L) != implied[name]:
            own = "it varies" if implied[name] is None else f"it is {implied[name]}"
            raise InputError(
                f"{name} = {size} doesn't fit the degrees, by which {own}; leave it out"
            )
    return parameters


def checked_degrees(line: str, degrees: Any, most_lines: int, largest: int) -> tuple[int, ...]:
    """`line` is "row" or "column".

    >>> checked_degrees("row", "5, 5,4", 10, 10)
    (5, 5, 4)
    """
    if isinstance(degrees, str):
        inner = degrees.strip().removeprefix("[").removesuffix("]").strip().removesuffix(",")
        words = re.split(r"\s*,\s*|\s+", inner) if inner else []
        degrees = [int(word) if re.fullmatch(r"[+-]?[0-9]{1,18}", word) else word for word in words]
    if not _is_list(degrees) or len(degrees) == 0:
        raise InputError(f"the {line} degrees must be a list such as 2,2,3,3, not {degrees!r}")
    whole_number(f"the number of {line} degrees", len(degrees), 1, most_lines)
    return tuple(
        whole_number(f"the degree of {line} {index}", degree, 1, largest)
        for index, degree in enumerate(degrees)
    )


def checked_entries(fixed: Any) -> Entries:
    if not _is_list(fixed) or len(fixed) == 0 or not all(map(_is_list, fixed)):
        raise InputError('fixed must be a file, or a list of rows with None or "?" where open')
    if len({len(row) for row in fixed}) > 1:
        raise InputError("the rows of the fixed entries must have equal length")
    return tuple(
        tuple(
            None
            if entry is None or (isinstance(entry, str) and entry == "?")
            else whole_number(f"fixed entry ({j}, {l})", entry, 0, MAX_EDGES)
            for l, entry in enumerate(row)
        )
        for j, row in enumerate(fixed)
    )


def _is_list(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)
