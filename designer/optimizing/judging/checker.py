"""Check a finished family against the brief, from its parity-check matrices."""

import numpy as np

from ...analysis.pipeline.clocks_kernel import schedule_of
from ...codes.code import Code
from ...codes.family import Family, Member
from ...codes.matrix.rank import Elimination
from ...models.errors import CheckFailed
from ...simulation.encoder import information_of
from ...solvers.budget import Budget
from ..brief import Brief


def confirm_code(brief: Brief, family: Family) -> None:
    brief = _at_its_k(brief)
    faults = limits_broken(brief, family)
    for member in family.members:
        faults += _faults_of_form(brief, family, member)
    if faults:
        raise CheckFailed(f"the code designed for ({brief.n}, {brief.k}) {faults[0]}")


def limits_broken(brief: Brief, family: Family) -> list[str]:
    """The rows of a mother that no member uses don't count."""
    brief = _at_its_k(brief)
    matrix, is_decodable = family.to_sparse(), [_can_be_decoded(m) for m in family.members]
    edges = [int(matrix[: member.code.m].nnz) for member in family.members]
    lengths, shortest = tuple(len(member.sent) for member in family.members), family.members[0].code
    return _present({
        "sends the wrong number of bits": lengths != brief.lengths,
        "has the wrong circulant size": brief.z not in (None, family.z),
        "has too large a circulant size": family.z > (brief.max_z or family.z),
        "has too small a girth": brief.girth is not None and (family.girth or np.inf) < brief.girth,
        "has too heavy a column": matrix.getnnz(axis=0).max() > brief.column_degree,
        "has too light an information column": _has_a_light_column(brief, family),
        "has too heavy a row": matrix.getnnz(axis=1).max() > (brief.max_row_degree or np.inf),
        "has too many edges": bool(np.greater(edges, brief.max_edges or np.inf).any()),
        "is punctured": brief.no_puncture and bool(family.punctured),
        "has a multiple edge": brief.single_edges and family.protograph.matrix.max() > 1,
        "takes too many clocks": _is_too_slow(brief, family),
        "has a member whose information no decoding can reach": not all(is_decodable),
        "is not dual diagonal": brief.dual_diagonal and not is_dual_diagonal(shortest),
    })  # fmt: skip


def counted_clocks(member: Member, iterations: int, latency: int) -> int:
    """The search's schedule is only a witness here: it is checked, and run one step at a time."""
    matrix = member.code.protograph.matrix.copy()
    reads, writes, degrees = schedule_of(matrix, np.array(member.layer_order))
    layers = [(reads[i, :own].tolist(), writes[i, :own].tolist()) for i, own in enumerate(degrees)]
    for row, (read, written) in zip(member.layer_order, layers, strict=True):
        if not sorted(read) == sorted(written) == np.flatnonzero(matrix[row]).tolist():
            raise CheckFailed(f"the schedule of block row {row} has the wrong columns")
    last_read, last_write, written_at = -1, -1, dict[int, int]()
    for read, written in layers * iterations:
        for column in read:
            last_read = max(last_read, written_at.get(column, -1)) + 1
        last_write = max(last_write, last_read + latency - 1)
        for column in written:
            last_write = written_at[column] = last_write + 1
    return last_write + 1


def _has_a_light_column(brief: Brief, family: Family) -> bool:
    if brief.min_column_degree is None:
        return False
    degrees = (own.code.to_sparse().getnnz(axis=0)[information_of(own)] for own in family.members)
    return any(own.min() < brief.min_column_degree for own in degrees)


def _is_too_slow(brief: Brief, family: Family) -> bool:
    if brief.latency is None or brief.max_clocks is None:
        return False
    if family.protograph.matrix.max() > 1:
        return True  # it has no schedule at all
    iterations, latency = brief.decoder.iterations, brief.latency
    clocks = (counted_clocks(member, iterations, latency) for member in family.members)
    return any(own > most for own, most in zip(clocks, brief.max_clocks, strict=False))


def _at_its_k(brief: Brief) -> Brief:
    """A table's candidate is a family for the brief's largest k."""
    return brief if brief.span is None else brief.for_k(brief.k)


def _faults_of_form(brief: Brief, family: Family, member: Member) -> list[str]:
    matrix, (m, n) = family.mother.to_sparse(), (member.code.m, member.code.n)
    # By elimination on the bits, where the search works with polynomials.
    parity_rank = Elimination(matrix[:m, n - m : n], Budget()).rank
    return _present({
        "has the wrong dimension": n - m - len(member.fillers) != brief.k,
        "has parity columns that are not invertible": parity_rank != m,
        "is not nested": matrix[:m, n:].nnz > 0 or member.sent.max() >= n,
    })  # fmt: skip


def _can_be_decoded(member: Member) -> bool:
    """With no noise at all, belief propagation learns a bit from a check that lacks only that bit.

    If it learns all the information so, then no codeword can hide any in the unsent bits either.
    """
    matrix = member.code.to_sparse().astype(np.int32)
    is_unknown = np.ones(member.code.n, bool)
    is_unknown[member.sent] = is_unknown[member.fillers] = False
    while (lacks_one := matrix @ is_unknown.astype(np.int32) == 1).any():
        is_unknown[matrix[lacks_one].indices] = False
    information = member.code.n - member.code.m if member.information_is_first else member.code.n
    return not is_unknown[:information].any()


def _present(faults: dict[str, bool]) -> list[str]:
    return [fault for fault, is_present in faults.items() if is_present]


def is_dual_diagonal(code: Code) -> bool:
    first, *others = zip(*(row[-code.J :] for row in code.shifts), strict=True)
    for step, column in enumerate(others):
        if list(column) != [[0] if row in (step, step + 1) else [] for row in range(code.J)]:
            return False
    inner = [block for block in first[1:-1] if block]
    return inner == [[0]] and first[0] == first[-1] and len(first[0]) == 1
