"""`standard`: the code of a standard or of a saved table, as a mother with its rate matching."""

import os
from dataclasses import replace
from typing import Any

from ..codes.family import Family
from ..codes.matrix.circulants import MAX_LENGTH
from ..codes.table import Table
from ..findings.base import Verdict
from ..findings.result import Result, parameters_of
from ..findings.standards import FromStandard, FromTable, GraphOfStandard
from ..findings.tables import WholeTable
from ..formats.files import display_name
from ..formats.reading import load_table
from ..models.errors import CheckFailed, InputError, one_of, whole_number
from ..running.provenance import made_by
from .base import Size
from .ccsds import AR4JA, TELECOMMAND
from .dvb import DVB_S2
from .ieee import WIFI, WIMAX
from .nr import NR, graph

STANDARDS = {
    "5g": NR, "wifi": WIFI, "wimax": WIMAX, "ccsds": TELECOMMAND, "ar4ja": AR4JA, "dvb-s2": DVB_S2,
}  # fmt: skip


def standard(
    name: Any = None, *, n: int | None = None, k: int | None = None,
    variant: str | int | None = None,
) -> Result | dict[str, str]:  # fmt: skip
    """The code with k information bits in n sent bits. Without sizes, a list of those there are.

    `name` is a standard's, or else a table or its file. "5g" with a variant alone gives that table.

    >>> standard("5g", n=1508, k=500).mother.z
    64
    """
    made, size = made_by("standard", locals()), None
    if n is not None or k is not None:
        if name is None or n is None or k is None:
            raise InputError("give a standard's name with both n and k, or no size to list them")
        size = Size(whole_number("n", n, 1, MAX_LENGTH), whole_number("k", k, 1, MAX_LENGTH))
    if name is None:
        return {own: _sizes_of(own) for own in STANDARDS}
    if is_a_standard(name):
        found = _of_a_standard(name.lower(), size, variant_of(name, variant))
    elif isinstance(name, str) and not os.path.exists(name) and name != "-":
        raise InputError(
            f"the standard must be one of {', '.join(STANDARDS)}, or a table's file, not {name!r}"
        )
    elif variant is not None:
        raise InputError("a saved table has no variants")
    else:
        found = _of_a_table(name, size)
    return replace(found, made_by=made) if isinstance(found, Result) else found


def is_a_standard(name: object) -> bool:
    return isinstance(name, str) and name.lower() in STANDARDS


def variant_of(name: str, variant: str | int | None) -> str | None:
    if variant is None:
        return None
    if not (variants := STANDARDS[name.lower()].variants):
        raise InputError(f"{name.lower()} has no variants")
    return one_of("variant", str(variant).upper(), variants)


def family_of(name: str, size: Size, variant: str | None = None) -> Family:
    family = STANDARDS[name].build(size, variant)
    if not _can_be_encoded(family, size):
        raise CheckFailed(f"the {name} code for {size} has another size, or can't be encoded")
    return family


def family_of_table(name: str, table: Table, size: Size) -> Family:
    """Past its lowest rate it repeats bits, as 5G does. Past its highest, nothing was checked."""
    shortest = max(size.k + 1, int(size.k / table.rates[0]) if table.rates else 0)
    table.check_serves(size.k, name)
    if size.n < shortest:
        raise InputError(
            f"{name} has no {size} code, as that is above its highest rate; the nearest is "
            f"{Size(shortest, size.k)}"
        )
    family = table.family(size.k, [size.n])
    if not _can_be_encoded(family, size):
        raise InputError(f"{name} can't encode {size}: its last columns are not invertible there")
    return family


def _can_be_encoded(family: Family, size: Size) -> bool:
    member = family.member()
    return (member.n, member.k) == size and member.information_is_first


def _sizes_of(name: str) -> str:
    return f"{STANDARDS[name].title}: {STANDARDS[name].sizes()}"


def _of_a_standard(name: str, size: Size | None, variant: str | None) -> Result | dict[str, str]:
    own = STANDARDS[name]
    if size is not None:
        return _result(family_of(name, size, variant), FromStandard(own.title, own.source, *size))
    if own is not NR or variant is None:
        return {name: _sizes_of(name)}
    table, verdict = graph(variant), GraphOfStandard(own.title, own.source, variant)
    base = table.protograph
    return Result.of(parameters_of(base, None), verdict, WholeTable(table), protograph=base)


def _of_a_table(given: Any, size: Size | None) -> Result | dict[str, str]:
    table = load_table(given)
    name = display_name(given) if isinstance(given, str | os.PathLike) else "the table"
    if size is None:
        return {name: table.summary()}
    family = family_of_table(name, table, size)
    return _result(family, FromTable(name, *size, int(family.member().copies.max())))


def _result(family: Family, verdict: Verdict) -> Result:
    base = None if family.is_too_large_to_spell else family.protograph
    parameters = parameters_of(base, None) if base else {"J": family.J, "L": family.L}
    return Result.of(parameters, verdict, protograph=base, code=family)
