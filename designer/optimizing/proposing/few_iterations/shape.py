"""The shape of a family: its blocks, its parity part, and the order in which it is sent.

                information   core parity   extension
    core rows        *        dual diagonal     0
    extension        *             *        triangular

So it encodes in linear time, and each length is the first rows and columns of the next.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....analysis.few_iterations import Sending
from ....codes.code import Code
from ....codes.family import Family, positions, ranges_of
from ....models.arrays import Array
from ....models.irregular import OPEN
from ...brief import Brief
from ..dual_diagonal import dual_diagonal


@dataclass(frozen=True, eq=False)
class Shape:
    """`frame` is a family with the parity part that stays as it is, and its first `core` rows."""

    frame: Family
    core: int

    @classmethod
    def of(cls, brief: Brief, z: int, core: int, unsent: list[int], early: list[int]) -> "Shape":
        """The `unsent` blocks are punctured, and the `early` ones are sent before the others."""
        information, J = brief.information_blocks(z), brief.needs(z)[-1].blocks + len(unsent)
        first, later = dual_diagonal(core, z), np.arange(core, J)
        edges = (
            np.r_[first.edge_rows, later],
            information + np.r_[first.edge_columns, later],
            np.r_[first.edge_shifts, 0 * later],
        )
        blocks = list(range(information + J))
        if brief.span is not None and not brief.channel.modulation.is_bitwise:
            # Heavy columns belong on QAM's weak bits, which are sent last. Sent in this order, the
            # columns that fillers take are the light ones, which gains up to 0.1 dB at such a k.
            blocks[:information] = reversed(blocks[:information])
        blocks = [*early, *(l for l in blocks if l not in {*unsent, *early})]
        fillers = np.arange(brief.k, information * z)
        order = (np.array(blocks)[:, None] * z + np.arange(z)).ravel()
        order = order[~np.isin(order, fillers)]
        frame = Family(
            Code((J, information + J), z, *edges), fillers=ranges_of(fillers),
            transmit=ranges_of(order if brief.span else order[: brief.n]), lengths=brief.lengths,
        )  # fmt: skip
        return cls(frame, core)

    @classmethod
    def like(cls, family: Family) -> "Shape":
        """For a family whose information comes first. Its shortest member's rows are the core."""
        mother = family.mother
        parity = mother.edge_columns >= mother.L - mother.J
        edges = mother.edge_rows[parity], mother.edge_columns[parity], mother.edge_shifts[parity]
        return cls(
            family.changed(mother=Code((mother.J, mother.L), mother.z, *edges)),
            family.members[0].code.J,
        )

    @classmethod
    def of_table(cls, family: Family) -> "Shape":
        """For a family of a table, whose parity is a dual diagonal and then a triangle."""
        mother, frame = family.mother, cls.like(family).frame.mother
        parity_columns = frame.edge_columns - (mother.L - mother.J)
        # The last row of the core is the one below its last entry above the diagonal.
        core = int(parity_columns[parity_columns > frame.edge_rows].max()) + 1
        is_fixed = (frame.edge_rows < core) | (parity_columns == frame.edge_rows)
        edges = (own[is_fixed] for own in (frame.edge_rows, frame.edge_columns, frame.edge_shifts))
        return cls(family.changed(mother=Code((mother.J, mother.L), mother.z, *edges)), core)

    def at(self, brief: Brief, k: int) -> "Shape":
        """Of a table, the same shape at another k. Its fixed shifts are those of every size."""
        if (span := brief.span) is None:
            return self
        return Shape(span.table_like(self.frame).family(k, span.lengths(k)), self.core)

    @property
    def k(self) -> int:
        return self.information * self.z - len(positions(self.frame.fillers))

    @property
    def z(self) -> int:
        return self.frame.mother.z

    @property
    def information(self) -> int:
        return self.frame.mother.L - self.frame.mother.J

    @property
    def rows(self) -> list[int]:
        """Of each length."""
        return [member.code.J for member in self.frame.members]

    @cached_property
    def fixed_entries(self) -> Array:
        """A row after the core may join any column before its own."""
        fixed = self.frame.mother.protograph.matrix.copy()
        rows, columns = np.indices(fixed.shape)
        is_earlier = (rows >= self.core) & (columns < self.information + rows)
        fixed[(columns < self.information) | (is_earlier & (fixed == 0))] = OPEN
        return fixed

    def fixed_shifts(self, rows: Array, columns: Array) -> dict[int, int]:
        """By edge, for edges that are sorted by column and row."""
        left = self.frame.mother.shifts
        places = enumerate(zip(rows.tolist(), columns.tolist(), strict=True))
        return {edge: left[j][l].pop() for edge, (j, l) in places if left[j][l]}

    def sendings(self, errors_on: str) -> list[Sending]:
        return [
            Sending(
                member.code.J, self.frame.mother.L, self.z, member.sent, member.fillers,
                member.unfilled[: self.k if errors_on == "information" else None],
            )
            for member in self.frame.members
        ]  # fmt: skip
