"""The patterns below length 14 as rules on rows, stated once for every encoding and the annealer.

From girth 10 no line holds two double edges, so they are placed at (i, i) for i < n2. Each pair of
rows then has a capacity, and each column through both uses 1 of it, or all of it if the meeting
must be their only one. docs/encodings.md shows that this equals the pattern list.
"""

from dataclasses import dataclass

from .parameters import Parameters


@dataclass(frozen=True)
class Rules:
    parameters: Parameters

    @property
    def largest_entry(self) -> int:
        """T(1,1,1), a triple edge, forces a 6-cycle, which only a target of 6 allows."""
        p = self.parameters
        return 2 if p.girth >= 8 else max(2, min(p.dv, p.dc))

    @property
    def doubles_on_diagonal(self) -> bool:
        """D(2,2;0): no line holds two double edges."""
        return self.parameters.girth >= 10

    @property
    def limits_pairs(self) -> bool:
        return self.parameters.girth >= 12

    @property
    def limits_every_pair(self) -> bool:
        return self.parameters.girth >= 14

    def rows_open_to_doubled_columns(self) -> range:
        """D(2,2;1): no single edge joins a doubled row to a doubled column."""
        return range(self.parameters.n2 if self.limits_every_pair else 0, self.parameters.J)

    def capacity(self, row: int, other: int) -> int:
        """T(2,2,2) and D(4,2;0): rows meet at most twice, and at most once if either is doubled."""
        if not self.limits_every_pair:
            return self.parameters.dc
        return 1 if min(row, other) < self.parameters.n2 else 2

    def is_sole_meeting(self, *, in_double_edge: bool) -> bool:
        """Whether two rows that meet in a doubled column may meet nowhere else.

        T(3,1,1) says so if one of them holds its double edge; D(4,2;0) transposed says so always.
        """
        return self.limits_pairs if in_double_edge else self.limits_every_pair

    def load(self, double: int | None, row: int, other: int) -> int:
        """The capacity that a column uses; `double` is the row of its double edge."""
        sole = double is not None and self.is_sole_meeting(in_double_edge=double in (row, other))
        return self.capacity(row, other) if sole else 1

    def rows_with_unique_triples(self) -> range:
        """T(2,2,2) transposed: no two columns share three rows. Capacity settles doubled rows."""
        p = self.parameters
        return range(p.n2, p.J) if self.limits_every_pair and p.dv >= 3 else range(0)
