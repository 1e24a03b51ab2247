"""The shape of a design: its circulant size, and how many blocks of each kind it has.

                information   core parity   extension
    core rows        *             *            0
    extension        *             *            I

Each extension row has a sent column of degree 1, as in 5G. Each punctured column adds a row, so
that the rate stays the same. Where z doesn't divide both k and n - k, the blocks hold a little more
than is asked for, and the code is shortened afterwards.
"""

from dataclasses import dataclass
from math import gcd

import numpy as np

from ....models.arrays import Array
from ....models.irregular import OPEN
from ...brief import MAX_BLOCK_COLUMNS, Brief
from ..dual_diagonal import FEWEST_ROWS, dual_diagonal

# The smaller of the numbers of information and parity blocks. Fewer leave too little choice, and
# more take too long to tune; the winners of every size tried had from 2 to 10.
_FEWEST_BLOCKS, _USUAL_BLOCKS, _MOST_BLOCKS = 2, 4, 12
_USUAL_COLUMNS = 48  # at a very high or low rate, the most that tuning can afford
_SMALLEST_Z = 4  # below this the shifts can avoid hardly any cycle


@dataclass(frozen=True)
class Layout:
    """The first `punctured` columns are not sent."""

    z: int
    information: int
    sent_parity: int
    punctured: int
    extension: int
    dual_diagonal: bool

    @classmethod
    def of(cls, brief: Brief, z: int, punctured: int, extension: int) -> "Layout":
        """With the nearest numbers of punctured and extension columns that make sense."""
        information, sent_parity = -(-brief.k // z), -(-(brief.n - brief.k) // z)
        if brief.dual_diagonal:
            punctured, extension = max(punctured, FEWEST_ROWS - sent_parity), 0
        punctured = 0 if brief.no_puncture else int(np.clip(punctured, 0, information - 1))
        extension = int(
            np.clip(extension, 0, max(0, min(sent_parity - 1, sent_parity + punctured - 2)))
        )
        return cls(z, information, sent_parity, punctured, extension, brief.dual_diagonal)

    @property
    def J(self) -> int:
        return self.sent_parity + self.punctured

    @property
    def L(self) -> int:
        return self.information + self.J

    @property
    def core(self) -> int:
        return self.J - self.extension

    def sent(self) -> Array:
        return (np.arange(self.L) >= self.punctured).astype(float)

    def fixed_entries(self) -> Array:
        fixed, first = np.full((self.J, self.L), OPEN), self.L - self.extension
        fixed[:, first:] = np.eye(self.J, dtype=int)[:, self.core :]
        if self.dual_diagonal:
            fixed[:, self.information :] = dual_diagonal(self.J, self.z).protograph.matrix
        return fixed

    def fixed_shifts(self, rows: Array, columns: Array) -> dict[int, int]:
        """By edge."""
        if not self.dual_diagonal:
            return dict.fromkeys(np.flatnonzero(columns >= self.L - self.extension).tolist(), 0)
        shifts, first = dual_diagonal(self.J, self.z).shifts, self.information
        edges = np.flatnonzero(columns >= first).tolist()
        return {edge: shifts[rows[edge]][columns[edge] - first][0] for edge in edges}


def circulant_sizes(brief: Brief) -> list[int]:
    """Those that divide n and k if any gives a usable protograph, or else those that nearly do."""
    if brief.z is not None:
        return [brief.z]
    n, k = brief.n, brief.k
    smaller = min(k, n - k)
    # Without double edges a column needs rows enough for its degree.
    needs_rows = brief.single_edges or brief.dual_diagonal or (brief.girth or 0) >= 10
    fewest = _USUAL_BLOCKS if needs_rows and k > n - k else _FEWEST_BLOCKS
    fewest = max(fewest, _USUAL_BLOCKS - n // smaller // 3)
    if brief.min_column_degree and k > n - k:
        fewest = max(fewest, brief.min_column_degree)
    most = int(np.clip(_USUAL_COLUMNS * smaller // n, fewest + 1, max(_MOST_BLOCKS, fewest + 1)))
    # Both need a finer protograph: one for its cycles, and one so that its columns can differ.
    if (brief.girth or 0) >= 10 or (brief.min_column_degree or 0) >= most - 1:
        most *= 2
    smallest = max(-(-n // MAX_BLOCK_COLUMNS), smaller // most, min(_SMALLEST_Z, smaller // fewest))
    largest = max(smallest, smaller // fewest)
    if brief.max_z is not None and brief.max_z < largest:
        largest = brief.max_z
        smallest = max(-(-n // MAX_BLOCK_COLUMNS), min(smallest, largest // 2 + 1))
    usable = range(smallest, largest + 1)
    exact = [z for z in usable if gcd(n, k) % z == 0]
    if not exact:
        # A larger protograph that fits exactly is still better for hardware than a shortened one.
        wider = range(max(_SMALLEST_Z, -(-n // MAX_BLOCK_COLUMNS), smallest // 2), smallest)
        exact = [z for z in wider if gcd(n, k) % z == 0][-1:]
    return exact or sorted(usable, key=lambda z: -k % z + (k - n) % z)[:3]
