"""The parameters of a regular protograph, and their limits."""

from dataclasses import asdict, dataclass, replace
from math import gcd
from typing import Any

from .errors import InputError, flag, whole_number

MAX_J = 400
MAX_L = 30_000
MAX_DV = 64
MAX_DC = 1_000
MAX_N2 = 1_000_000
MIN_GIRTH, MAX_GIRTH = 6, 20


@dataclass(frozen=True)
class Parameters:
    """J rows of weight dc, L columns of weight dv, n2 entries equal to 2, and a girth to allow.

    With `connected`, a protograph that falls into separate parts doesn't count.
    """

    J: int
    L: int
    dv: int
    dc: int
    n2: int = 0
    girth: int = 14
    connected: bool = False

    @classmethod
    def checked(
        cls,
        *,
        J: Any,
        dv: Any,
        L: Any = None,
        dc: Any = None,
        n2: Any = 0,
        girth: Any = 14,
        connected: Any = False,
    ) -> "Parameters":
        """Validate a user's numbers, and work out whichever of L and dc is missing."""
        J, dv = whole_number("J", J, 1, MAX_J), whole_number("dv", dv, 1, MAX_DV)
        L = None if L is None else whole_number("L", L, 1, MAX_L)
        dc = None if dc is None else whole_number("dc", dc, 1, MAX_DC)
        if L is None and dc is None:
            raise InputError("give L or dc")
        columns = J * dc // dv if L is None else L
        row_weight = L * dv // J if dc is None else dc
        if J * row_weight != columns * dv:
            raise InputError(_mismatch(J, L, dv, dc))
        return cls(
            J,
            whole_number("L = J·dc/dv", columns, 1, MAX_L),
            dv,
            whole_number("dc = L·dv/J", row_weight, 1, MAX_DC),
            whole_number("n2", n2, 0, MAX_N2),
            checked_girth(girth),
            flag("connected", connected),
        )

    @property
    def plain_rows(self) -> int:
        return self.J - self.n2

    def with_n2(self, n2: int | None) -> "Parameters":
        assert n2 is not None, "a regular model is for one value of n2"
        return replace(self, n2=n2)

    def possible_n2(self) -> range:
        """Every n2 that the edge count, and from girth 10 one double edge a line, leaves open."""
        most = min(self.J * (self.dc // 2), self.L * (self.dv // 2))
        return range((min(most, self.J, self.L) if self.girth >= 10 else most) + 1)

    def to_json(self) -> dict[str, Any]:
        document = asdict(self)
        if not self.connected:
            del document["connected"]
        return document


def checked_girth(girth: object, least: int = MIN_GIRTH) -> int:
    value = whole_number("girth", girth, least, MAX_GIRTH)
    if value % 2:
        raise InputError(f"girth must be even, as a Tanner graph is bipartite, not {value}")
    return value


def _mismatch(J: int, L: int | None, dv: int, dc: int | None) -> str:
    step_L, step_dc = J // gcd(J, dv), dv // gcd(J, dv)
    multiples = set()
    for given, step in ((L, step_L), (dc, step_dc)):
        if given is not None:
            multiples |= {max(1, given // step), -(-given // step)}
    fits = " or ".join(f"L = {k * step_L} with dc = {k * step_dc}" for k in sorted(multiples))
    if L is None:
        cause = f"J·dc = {J * (dc or 0)} is not a multiple of dv = {dv}"
    elif dc is None:
        cause = f"L·dv = {L * dv} is not a multiple of J = {J}"
    else:
        cause = f"J·dc = {J * dc} but L·dv = {L * dv}"
    return f"rows and columns must hold the same edges: {cause}. The nearest that fit: {fits}"
