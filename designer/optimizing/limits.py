"""What a rival adds to a brief's limits: its edges, and with a latency its z and its clocks."""

from dataclasses import replace
from math import ceil

from ..analysis.pipeline.cost import fewest_clocks
from ..codes.family import Member
from ..models.errors import InputError
from ..standards.base import Size
from .brief import Brief
from .rivals import Rival
from .span import NO_LIMIT, Need


def within(rival: Rival | None, brief: Brief) -> Brief:
    if brief.span is not None:
        return replace(brief, span=replace(brief.span, needs=_needs_of_a_table(rival, brief)))
    if rival is None:
        return brief
    edges = [member.code.ones for member in rival.members]
    brief = replace(brief, max_edges=_least(brief.max_edges, edges))
    if brief.latency is None:
        return brief
    clocks = [_clocks(rival, member, brief) for member in rival.members]
    # 5G may change its graph between two lengths, and its decoder has lanes for the larger z.
    max_z = min(brief.max_z or NO_LIMIT, max(member.code.z for member in rival.members))
    if brief.z is not None and brief.z > max_z:
        raise InputError(f"z = {brief.z} is above {rival.name}'s, which is {max_z}")
    return replace(brief, max_z=max_z, max_clocks=_least(brief.max_clocks, clocks))


def _least(own: tuple[int, ...] | None, others: list[int]) -> tuple[int, ...]:
    return tuple(map(min, own or others, others))


def _clocks(rival: Rival, member: Member, brief: Brief) -> int:
    assert brief.latency is not None
    try:
        return fewest_clocks(member.code, brief.latency, brief.decoder.iterations)
    except InputError as error:
        raise InputError(f"{rival.name} has no count of clocks: {error}") from None


def _needs_of_a_table(rival: Rival | None, brief: Brief) -> tuple[Need, ...]:
    """The limits for some blocks of parity are the tightest at any k that sends so many."""
    span, needs = brief.table_span, dict[int, Need]()
    theirs = _RivalCosts(rival, brief) if rival else None
    for z in span.sizes:
        for k in span.ks_of(z):
            if theirs is not None and brief.latency is not None:
                theirs.check_has_lanes(k, z)
            for place, n in enumerate(span.lengths(k)):
                blocks = ceil((n - k) / z)
                edges, clocks = theirs.at(Size(n, k), z) if theirs else (NO_LIMIT, NO_LIMIT)
                if brief.max_clocks is not None:
                    clocks = min(clocks, brief.max_clocks[place])
                earlier = needs.get(blocks, Need(blocks))
                needs[blocks] = Need(blocks, min(edges, earlier.edges), min(clocks, earlier.clocks))
    return tuple(sorted(needs.values()))


class _RivalCosts:
    """A table's circulants and clocks depend only on how many blocks of parity it sends."""

    def __init__(self, rival: Rival, brief: Brief) -> None:
        if rival.table_for is None:
            raise InputError(f"{rival.name} does not serve every k; name 5g, or a table's file")
        self._rival, self._table_for, self._brief = rival, rival.table_for, brief
        self._known: dict[tuple[int, int], tuple[int, int]] = {}

    def check_has_lanes(self, k: int, our_z: int) -> None:
        lengths = self._brief.table_span.lengths(k)
        if our_z > (z := max(self._table_for(Size(n, k)).z_for(k) for n in lengths)):
            raise InputError(
                f"at k = {k} the table would have z = {our_z}, and {self._rival.name} has {z}; "
                "give more --information-columns"
            )

    def at(self, size: Size, our_z: int) -> tuple[int, int]:
        """Its edges, as a number of our circulants, and its clocks."""
        (n, k), table, has_latency = size, self._table_for(size), self._brief.latency is not None
        z = table.z_for(k)
        if (key := (id(table), ceil((n - k) / z))) not in self._known:
            member = table.family(k, [n]).member()
            clocks = _clocks(self._rival, member, self._brief) if has_latency else NO_LIMIT
            self._known[key] = member.code.ones // z, clocks
        circulants, clocks = self._known[key]
        return circulants * z // our_z, clocks
