"""One protograph with given degrees, quickly, for searches that need many of them."""

from collections.abc import Sequence

from ...models.arrays import Array
from ...models.checker import confirmed
from ...models.encodings.catalogue import MAX_CELL_PRODUCTS
from ...models.encodings.irregular_cells import IrregularEncoding, irregular_model_size
from ...models.irregular import OPEN, IrregularParameters
from ...models.lazy_constraints import solve_encoding
from ...solvers.budget import Budget
from ...solvers.problem import Settings, Status


def find_protograph(
    column_degrees: Sequence[int],
    row_degrees: Sequence[int],
    *,
    girth: int,
    fixed: Array | None = None,
    largest_entry: int | None = None,
    seed: int,
    work: float,
    budget: Budget,
) -> Array | None:
    """A checked protograph from one CP-SAT worker, or None if `work` finds none.

    None is no refutation. `fixed` has -1 for an open entry, and `largest_entry` caps those. The
    lines are left unordered, so that seeds give unlike matrices. The result need not be connected.
    Raises OutOfTime if the budget ends, and InputError if the degrees don't add up.
    """
    entries = None if fixed is None else [[None if x == OPEN else x for x in r] for r in fixed]
    parameters = IrregularParameters.checked(
        column_degrees=column_degrees, row_degrees=row_degrees, fixed=entries, girth=girth
    )
    if irregular_model_size(parameters, largest_entry) > MAX_CELL_PRODUCTS:
        return None
    encoding = IrregularEncoding(parameters, budget, ordered=False, largest_entry=largest_entry)
    # Seed 0 would keep the cells in their natural order, which packs the edges into a band.
    outcome = solve_encoding(encoding, "cpsat", Settings(seed + 1, work, relaxation=False))
    if outcome.status is not Status.FEASIBLE:
        return None
    return confirmed(encoding.decode(outcome.values), parameters).matrix.copy()
