"""Check a finished table against the brief, at every lifting size, from its matrices."""

from ...codes.code import Code
from ...codes.table import Table
from ...models.errors import CheckFailed
from ..brief import Brief
from ..judging.checker import is_dual_diagonal, limits_broken
from ..rivals import Rival


def confirm_table(brief: Brief, table: Table, rival: Rival | None) -> None:
    """At both ends of each size's range of k, which send the least parity and the most."""
    span = brief.table_span
    for z in span.sizes:
        mother, ks = table.mother(z), span.ks_of(z)
        faults = []
        if mother.girth is not None and mother.girth < (brief.girth or 0):
            faults.append("has too small a girth")
        if not _encodes_in_linear_time(mother):
            faults.append("is not a dual diagonal followed by a triangle")
        for k in {ks[0], ks[-1]}:
            own = brief.for_k(k)
            family = table.family(k, own.lengths)
            faults += limits_broken(own, family)
            if len(family.member().unfilled) - family.m != k:
                faults.append(f"has the wrong dimension for k = {k}")
            if rival is not None:
                sides = zip(family.members, rival.members_for(own), strict=True)
                if any(ours.code.ones > theirs.code.ones for ours, theirs in sides):
                    faults.append(f"has more edges than {rival.name} at k = {k}")
        if faults:
            raise CheckFailed(f"at z = {z}, the table that was designed {faults[0]}")


def _encodes_in_linear_time(mother: Code) -> bool:
    """Each row after the core ends in an identity on a column that no earlier row has."""
    shifts, first_parity, core = mother.shifts, mother.L - mother.J, mother.J
    while core > 1:
        column = [row[first_parity + core - 1] for row in shifts[:core]]
        if column[-1] != [0] or any(column[:-1]):
            break
        core -= 1
    return is_dual_diagonal(
        Code.from_shifts([row[: first_parity + core] for row in shifts[:core]], mother.z)
    )
