"""The codes that a user names: a rival to measure against, and a start to improve on."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ..codes.family import Family, Member
from ..codes.table import Table
from ..decoding.asked import AskedDecoder
from ..findings.result import Result
from ..formats.files import display_name
from ..formats.reading import load_family, load_value
from ..models.errors import InputError
from ..models.protograph import Protograph
from ..running.run import Run, silent
from ..simulation.arithmetic import settled_decoder
from ..simulation.crossing import CrossingSearch
from ..simulation.layer_order import MAX_LAYERS, best_layer_order
from ..simulation.link import Link
from ..standards.base import Size
from ..standards.nr import NR, graph_for
from ..standards.standard import STANDARDS, family_of, family_of_table, is_a_standard, variant_of
from .brief import Brief, Case
from .expectations import first_guess_db

# The order is worth the most: up to half a decibel at five iterations. The count only steers the
# search toward the case that lags, so a hundredth of a decibel is enough.
_ARITHMETIC_SHARE, _ORDERING_SHARE, _COUNTING_SHARE, _ENOUGH_ERRORS = 0.3, 0.5, 0.2, 100
# For a case. With less than the least, a rival may be left well short of its best, which would
# flatter us. At the most it stops improving.
LEAST_RIVAL_EFFORT, MOST_RIVAL_EFFORT = 0.4, 8.0


class Rival(NamedTuple):
    """It has a member for each of the brief's sizes. One that serves any k has `table_for`."""

    name: str
    members: tuple[Member, ...]
    keeps_its_order: bool = False
    table_for: Callable[[Size], Table] | None = None

    def members_for(self, brief: Brief) -> tuple[Member, ...]:
        """For another k of a table's span."""
        assert self.table_for is not None
        return tuple(self.table_for(own).family(own.k, [own.n]).member() for own in brief.sizes)


def given_family(source: Any) -> Family:
    with _without_options(source):
        return load_family(source)


@contextmanager
def _without_options(source: Any) -> Iterator[None]:
    """`optimize` has no options for reading, and its --n and --z mean something else."""
    try:
        yield
    except InputError as error:
        if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
            raise
        raise InputError(
            f"{error} (optimize has no options for reading: give any to `design convert`, and name "
            "its output here)"
        ) from None


def named_rival(against: Any, sizes: Sequence[Size], variant: str | int | None = None) -> Rival:
    """A standard's code at each size, or a file's."""
    if is_a_standard(against):
        name, own = against.lower(), variant_of(against, variant)
        members = tuple(family_of(name, size, own).member() for size in sizes)
        table_for = partial(graph_for, variant=own) if STANDARDS[name] is NR else None
        return Rival(name, members, table_for=table_for)
    is_path = isinstance(against, str | os.PathLike)
    if is_path and not os.path.exists(against):
        raise InputError(f"{against} is neither a file nor one of {', '.join(STANDARDS)}")
    if variant is not None:
        raise InputError("variant picks one of a standard's codes, and the rival is no standard")
    name = display_name(against) if is_path else "the rival"
    with _without_options(against):
        found = load_value(against, needs_code=True) if is_path else against
    if isinstance(table := found.table if isinstance(found, Result) else found, Table):
        members = tuple(family_of_table(name, table, size).member() for size in sizes)
        return Rival(name, members, table_for=partial(_table_that_serves, name, table))
    family = given_family(against if isinstance(found, Protograph) else found)
    return Rival(name, at_sizes(name, family, sizes[-1].k, tuple(own.n for own in sizes)).members)


def _table_that_serves(name: str, table: Table, size: Size) -> Table:
    table.check_serves(size.k, name)
    return table


def at_sizes(name: str, family: Family, k: int, lengths: tuple[int, ...]) -> Family:
    """A family serves every length from its shortest to its longest."""
    own, shortest, longest = family.member().k, family.lengths[0], family.lengths[-1]
    if own != k or lengths[0] < shortest or lengths[-1] > longest:
        has = f"n = {longest}" if shortest == longest else f"n from {shortest} to {longest}"
        raise InputError(
            f"{name} has k = {own} and {has}, so it lacks k = {k} with n = "
            f"{', '.join(map(str, lengths))}"
        )
    return family.changed(lengths=lengths)


def at_its_best(
    case: Case, target_fer: float, asked: AskedDecoder, rival: Rival, effort: float, run: Run,
    first_order: Sequence[int] = (),
) -> tuple[Link, float]:  # fmt: skip
    """With its own best arithmetic and layer order, and about the Eb/N0 that it needs.

    `first_order` is one to start from, of any number of rows.
    """
    member = next(member for member in rival.members if (member.n, member.k) == case.size)
    order = dict.fromkeys([*first_order, *member.layer_order])
    member = replace(member, layer_order=tuple(row for row in order if row < member.code.J))
    link, quiet = case.link(member, rival.name), replace(run, progress=silent)
    if asked.open_settings:
        asked = replace(asked, iterations=case.decoder.iterations)
        own = _ARITHMETIC_SHARE * effort * run.threads
        link = link.with_arithmetic(settled_decoder(asked, [member], case.channel, quiet, own))
    is_layered = case.decoder.schedule == "layered"
    if is_layered and link.code.J <= MAX_LAYERS and not rival.keeps_its_order:
        link = best_layer_order(link, _ORDERING_SHARE * effort, run)
    search = CrossingSearch(
        link, target_fer, first_guess_db(case, target_fer), quiet.for_choosing()
    )
    search.count(_ENOUGH_ERRORS, _COUNTING_SHARE * effort)
    return link, search.best_guess()
