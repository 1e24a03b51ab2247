"""The patterns below length 16 as rules on rows, stated once for every encoding and the annealer.

Each pair of rows has a capacity, and each column through both uses 1 of it, or all of it if the
meeting must be their only one. docs/encodings.md shows that this equals the pattern list.
Of the patterns of length 16, only the simplest have rules; longer ones are excluded as they appear.

PatternRules says this of any protograph. Rules applies it to a regular one, whose double edges
share no line from girth 10 and so are placed at (i, i) for i < n2.
"""

from .parameters import Parameters

# Up to this girth, the rules leave out no pattern.
LARGEST_EXACT_GIRTH = 16


class PatternRules:
    """A line is doubled if it holds a 2. Every rule holds for the transpose too."""

    def __init__(self, girth: int) -> None:
        self.girth = girth

    def largest_entry_within(self, degree: int) -> int:
        """T(1,1,1), a triple edge, forces a 6-cycle, which only a target of 6 allows."""
        return min(degree, 2) if self.girth >= 8 else degree

    @property
    def one_double_a_line(self) -> bool:
        """D(2,2;0): no line holds two double edges."""
        return self.girth >= 10

    @property
    def limits_pairs(self) -> bool:
        return self.girth >= 12

    @property
    def limits_every_pair(self) -> bool:
        return self.girth >= 14

    @property
    def keeps_doubled_lines_apart(self) -> bool:
        """D(2,2;1): no single edge joins a doubled row to a doubled column."""
        return self.girth >= 14

    @property
    def keeps_short_cycles_apart(self) -> bool:
        """T(3,3,1): no edge lies on two 4-cycles. T(5,1,1): no double edge lies on a 6-cycle."""
        return self.girth >= 16

    @property
    def one_short_cycle_a_line(self) -> bool:
        """D(4,4;0): no line lies on two 4-cycles. D(2,2;2): no two doubled lines meet."""
        return self.girth >= 18

    def most_meetings(self, *, either_doubled: bool) -> int | None:
        """T(2,2,2) and D(4,2;0): lines meet at most twice, and at most once if either is doubled.

        None is no limit.
        """
        if not self.limits_every_pair:
            return None
        return 1 if either_doubled else 2

    def is_sole_meeting(self, *, in_double_edge: bool) -> bool:
        """Whether two rows that meet in a doubled column may meet nowhere else.

        T(3,1,1) says so if one of them holds its double edge; D(4,2;0) transposed says so always.
        """
        return self.limits_pairs if in_double_edge else self.limits_every_pair


class Rules(PatternRules):
    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters.girth)
        self.parameters = parameters

    @property
    def largest_entry(self) -> int:
        return self.largest_entry_within(max(2, min(self.parameters.dv, self.parameters.dc)))

    @property
    def doubles_on_diagonal(self) -> bool:
        return self.one_double_a_line

    def rows_open_to_doubled_columns(self) -> range:
        return range(self.parameters.n2 if self.keeps_doubled_lines_apart else 0, self.parameters.J)

    def capacity(self, row: int, other: int) -> int:
        if self.one_short_cycle_a_line and max(row, other) < self.parameters.n2:
            return 0
        most = self.most_meetings(either_doubled=min(row, other) < self.parameters.n2)
        return self.parameters.dc if most is None else most

    def load(self, double: int | None, row: int, other: int) -> int:
        """The capacity that a column uses; `double` is the row of its double edge."""
        sole = double is not None and self.is_sole_meeting(in_double_edge=double in (row, other))
        return max(1, self.capacity(row, other)) if sole else 1

    def rows_with_unique_triples(self) -> range:
        """T(2,2,2) transposed: no two columns share three rows. Capacity settles doubled rows."""
        p = self.parameters
        return range(p.n2, p.J) if self.limits_every_pair and p.dv >= 3 else range(0)
