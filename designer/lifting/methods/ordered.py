"""The ordered search of every lift at one z.

A symmetry of the protograph turns a lift into another of the same girth, and so does multiplying
every shift by a unit mod z. Only the lift of each such class that comes first in the dictionary
order is sought. So a beginning is dropped if one of those changes would give an earlier one.
"""

from functools import cached_property, partial
from math import gcd

import numpy as np
import scipy.sparse

from ...analysis.clusters_kernel import Share
from ...findings.lifts import Origin
from ...models.arrays import Array
from ...models.protograph import Protograph
from ...running.run import Run
from ...solvers.problem import Status
from ...solvers.race import run_all
from ..parity import KeptParity
from ..residues_kernel import division_tables
from ..symmetry.relabellings import basic_cycles, edge_symmetries, maps_of_a_prefix
from ..walks.forms import Forms
from .method import Shifts
from .model import edges_after_the_first_of_a_column
from .ordered_kernel import DEPTH, Cursor, Residues, Rows, System, search_in_order

MAX_ORDERED_Z = 2_000  # its table of units has z² steps
_WORK_PER_EFFORT, _EFFORT_PER_CALL = 1.5e8, 0.05  # as timed
# More symmetries take longer to try at each step than they save, and so do any deep in the search.
_MOST_SYMMETRIES, _DEEPEST_SYMMETRY = 150, 24
_MOST_EDGES_FOR_SYMMETRIES = 400
_SHARING_DEPTH = 4  # where there are hundreds of branches or more


class OrderedLifts:
    """With `kept`, it searches the lifts with those shifts, and uses no symmetry or unit."""

    def __init__(self, protograph: Protograph, forms: Forms, kept: KeptParity | None) -> None:
        self._protograph, self._forms, self._kept = protograph, forms, kept
        self._shifts = np.zeros(forms.shape[1], np.int64)
        if kept is None:
            self._free, self._cycles = basic_cycles(protograph)
        else:
            self._free = edges_after_the_first_of_a_column(protograph, kept.free_edges)
            self._shifts = kept.after(self._shifts[: kept.free_edges])

    def at(self, z: int, run: Run) -> "SearchAtOneSize":
        forms = scipy.sparse.csr_array(self._forms[:, self._free]).astype(np.int64)
        constants = self._forms @ self._shifts % z
        is_open = np.diff(forms.indptr) > 0
        is_possible = constants[~is_open].all() and (
            not self._kept or self._kept.is_encodable_at(z)
        )
        system = _system(forms[is_open], constants[is_open], self._symmetries, z)
        return SearchAtOneSize(system, z, self._shifts, self._free, bool(is_possible), run)

    @cached_property
    def _symmetries(self) -> list[list[Array]]:
        """For each variable, the maps of the variables up to it. Units go with every map."""
        by_variable: list[list[Array]] = [[] for _ in self._free]
        if self._kept is not None:
            return by_variable
        maps = []
        if len(self._shifts) <= _MOST_EDGES_FOR_SYMMETRIES:
            maps = [self._cycles[:, own[self._free]] for own in edge_symmetries(self._protograph)]
        for variable in range(min(len(self._free), _DEEPEST_SYMMETRY)):
            by_variable[variable] = maps_of_a_prefix(maps, variable + 1, _MOST_SYMMETRIES)
        return by_variable


def _rows(matrix: scipy.sparse.csr_array, z: int) -> Rows:
    matrix.eliminate_zeros()
    return Rows(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data % z)


def _system(forms: Forms, constants: Array, symmetries: list[list[Array]], z: int) -> System:
    variables = forms.shape[1]
    forms.sort_indices()
    order = np.argsort(forms.indices[forms.indptr[1:] - 1], kind="stable")
    forms, constants = scipy.sparse.csr_array(forms[order]), constants[order]
    forms.sort_indices()
    ends = forms.indptr[1:] - 1
    form_starts = np.searchsorted(forms.indices[ends], np.arange(variables + 1))
    # A form vanishes exactly when its negative does, and a last coefficient of -1 is the quickest.
    signs = -np.sign(forms.data[ends])
    forms.data *= np.repeat(signs, np.diff(forms.indptr))
    last = forms.data[ends] % z
    forms.data[ends] = 0
    maps = [own for of_variable in symmetries for own in of_variable]
    first_image = np.cumsum([0, *map(len, maps)])
    images = np.zeros((first_image[-1], _DEEPEST_SYMMETRY), np.int64)
    for start, own in zip(first_image, maps, strict=False):
        images[start : start + len(own), : len(own)] = own
    return System(
        form_starts=form_starts,
        forms=_rows(forms, z),
        last=last,
        constants=signs * constants % z,
        symmetry_starts=np.cumsum([0, *map(len, symmetries)]),
        first_image=first_image,
        images=_rows(scipy.sparse.csr_array(images), z),
    )


def _residues(z: int) -> Residues:
    units = np.array([unit for unit in range(z) if gcd(unit, z) == 1])
    multiples = np.arange(z)[:, None] * units % z
    least = multiples.min(axis=1)
    residue, which = np.nonzero(multiples == least[:, None])
    starts = np.searchsorted(residue, np.arange(z + 1))
    return Residues(least, starts, units[which], *division_tables(z))


class SearchAtOneSize:
    """It can be paused. Each thread has a part."""

    def __init__(
        self, system: System, z: int, shifts: Array, free: list[int], is_possible: bool, run: Run
    ) -> None:
        self._system, self._residues, self._run = system, _residues(z), run
        self._z, self._shifts, self._free = z, shifts, free
        parts = run.threads if len(free) > _SHARING_DEPTH else 1
        self._parts = []
        for part in range(parts if is_possible else 0):
            values, is_barred = np.zeros(len(free), np.int64), np.zeros((len(free), z), np.bool_)
            cursor = Cursor(np.array([0, 0, 1]), values, is_barred)
            self._parts.append((cursor, Share(_SHARING_DEPTH, part, parts)))

    def run(self, effort: float) -> tuple[Status, Shifts | None]:
        while effort > 0:
            self._run.budget.check()
            turn = min(effort, _EFFORT_PER_CALL)
            search, work = (
                partial(search_in_order, self._system, self._residues),
                turn * _WORK_PER_EFFORT,
            )
            run_all(
                [partial(search, cursor, share, int(work) + 1) for cursor, share in self._parts]
            )
            for cursor, _ in self._parts:
                if cursor.state[DEPTH] == len(self._free):
                    shifts = self._shifts.copy()
                    shifts[self._free] = cursor.values
                    return Status.FEASIBLE, Shifts(self._z, shifts, Origin("ordered"))
            if all(cursor.state[DEPTH] < 0 for cursor, _ in self._parts):
                return Status.INFEASIBLE, None
            effort -= turn
        return Status.UNKNOWN, None
