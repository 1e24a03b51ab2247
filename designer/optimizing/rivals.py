"""The codes that a user names: a rival to measure against, and a start to improve on."""

import os
from dataclasses import replace
from typing import Any, NamedTuple

from ..codes.family import Family, Member
from ..decoding.asked import AskedDecoder
from ..formats.files import display_name
from ..formats.reading import load_family
from ..models.errors import InputError
from ..running.run import Run, silent
from ..simulation.arithmetic import settled_decoder
from ..simulation.crossing import CrossingSearch
from ..simulation.layer_order import MAX_LAYERS, best_layer_order
from ..simulation.link import Link
from ..standards.base import Size
from ..standards.standard import STANDARDS, family_of
from .brief import Case
from .expectations import first_guess_db

# The order is worth the most: up to half a decibel at five iterations. The count only steers the
# search toward the case that lags, so a hundredth of a decibel is enough.
_ARITHMETIC_SHARE, _ORDERING_SHARE, _COUNTING_SHARE, _ENOUGH_ERRORS = 0.3, 0.5, 0.2, 100


class Rival(NamedTuple):
    name: str
    members: tuple[Member, ...]
    keeps_its_order: bool = False


def given_family(source: Any) -> Family:
    """`optimize` has no options for reading, and its --n and --z mean something else."""
    try:
        return load_family(source)
    except InputError as error:
        if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
            raise
        raise InputError(
            f"{error} (optimize has no options for reading: give any to `design convert`, and name "
            "its output here)"
        ) from None


def named_rival(against: Any, k: int, lengths: tuple[int, ...]) -> Rival:
    """A standard's code at each length, or a file's."""
    if isinstance(against, str) and against.lower() in STANDARDS:
        name = against.lower()
        return Rival(name, tuple(family_of(name, Size(n, k)).member() for n in lengths))
    is_path = isinstance(against, str | os.PathLike)
    if is_path and not os.path.exists(against):
        raise InputError(f"{against} is neither a file nor one of {', '.join(STANDARDS)}")
    name = display_name(against) if is_path else "the rival"
    return Rival(name, at_sizes(name, given_family(against), k, lengths).members)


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
    case: Case, target_fer: float, asked: AskedDecoder, rival: Rival, effort: float, run: Run
) -> tuple[Link, float]:
    """With its own best arithmetic and layer order, and about the Eb/N0 that it needs."""
    member = next(member for member in rival.members if member.n == case.n)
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
