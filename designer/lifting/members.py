"""The design that a lift was given, put together again around each new mother."""

from typing import NamedTuple

import numpy as np

from ..codes.code import Code
from ..codes.family import Family, Member, Ranges
from ..codes.matrix.circulants import MAX_LENGTH
from ..findings.relifts import MemberFault
from ..models.arrays import Array
from ..models.errors import InputError, whole_number
from ..models.protograph import Protograph

_BARE = "`design convert FILE base.proto --flat` gives the bare protograph"


class Part(NamedTuple):
    """The blocks of a mother that one member uses. `punctured` counts within `columns`."""

    rows: int
    columns: tuple[int, ...]
    punctured: tuple[int, ...]

    @classmethod
    def of(cls, member: Member) -> "Part":
        """A block that is only partly fillers, or partly sent, counts as sent."""
        code = member.code
        columns = np.unique(member.unfilled // code.z)
        punctured = np.flatnonzero(np.isin(columns, code.punctured))
        return cls(code.J, tuple(columns.tolist()), tuple(punctured.tolist()))

    @classmethod
    def all_of(cls, protograph: Protograph) -> "Part":
        return cls(protograph.J, tuple(range(protograph.L)), tuple(protograph.punctured))

    def of_code(self, mother: Code) -> Code:
        return mother.blocks(np.array(self.columns), self.rows, self.punctured)

    def of_protograph(self, mother: Protograph) -> Protograph:
        return Protograph(mother.matrix[: self.rows, list(self.columns)], self.punctured)

    def edges_in(self, mother: Protograph) -> Array:
        rows, columns = mother.edges()
        return np.flatnonzero((rows < self.rows) & np.isin(columns, self.columns))

    def bits_in_mother(self, bits: Array, z: int) -> Array:
        return np.array(self.columns)[bits // z] * z + bits % z


class GivenDesign:
    """A bare code is a design of one member, and its lift is a bare code again."""

    def __init__(self, given: Code) -> None:
        self._is_bare = not isinstance(given, Family)
        self._family = Family.of(given)
        self.is_plain = self._family.is_plain

    def parts(self) -> list[Part]:
        """From the shortest member to the longest, with no repeats."""
        return list(dict.fromkeys(map(Part.of, self._family.members)))

    @property
    def shortest(self) -> Member:
        return self._family.members[0]

    def check_can_become(self, z: int | None, M: int) -> None:
        """`M` is the size of a pre-lift."""
        family, own = self._family, self._family.z
        if self.is_plain:
            return
        if M > 1:
            raise InputError(
                f"a pre-lift can't keep this design's rate matching and layer order; {_BARE}"
            )
        if z is None or z == own:
            return
        ends = [end for pair in (*family.fillers, *family.transmit) for end in pair]
        if any(bits % own for bits in (*ends, *family.lengths)):
            raise InputError(
                f"this design's fillers, order of sending and lengths are not all whole blocks of "
                f"z = {own}, so they can't be scaled to z = {z}. Leave out --z, or lift without "
                f"them: {_BARE}"
            )
        whole_number("the longest length at this z", family.lengths[-1] // own * z, 1, MAX_LENGTH)

    def around(self, mother: Code) -> Code:
        family = self._family
        if self._is_bare:
            return mother
        if self.is_plain:
            return Family(mother, decoder=family.decoder)

        def scaled(ranges: Ranges) -> list[list[int]]:
            return [[end * mother.z // family.z for end in pair] for pair in ranges]

        return Family(
            mother, fillers=scaled(family.fillers), transmit=scaled(family.transmit),
            layer_order=family.layer_order, decoder=family.decoder,
            lengths=[n * mother.z // family.z for n in family.lengths],
        )  # fmt: skip

    def words_of_the_longest(self, words: list[Array], mother: Code) -> list[Array]:
        """Of words of the shortest member's part, those that are words of the longest's matrix."""
        shortest, longest = self.parts()[0], Member.of(self.around(mother))
        matrix, found = longest.code.to_sparse(), []
        for word in words:
            bits = shortest.bits_in_mother(word, mother.z)
            if not (np.asarray(matrix[:, bits].sum(axis=1)) % 2).any():
                found.append(bits)
        return found

    def fault(self, mother: Code) -> MemberFault | None:
        """The first member around this mother that could not stand in for the given one."""
        old_size, new_size = self._family.mother.n, mother.n
        members = Family.of(self.around(mother)).members
        for old, new in zip(self._family.members, members, strict=True):
            # The few redundant checks of a plain matrix don't grow in proportion to it.
            is_redundant = self.is_plain and old.k > old.code.n - old.code.m
            is_comparable = old_size == new_size or not is_redundant
            if is_comparable and new.k * old_size != old.k * new_size:
                return MemberFault(new.n, k=new.k)
            if new.hidden:
                return MemberFault(new.n)
        return None
