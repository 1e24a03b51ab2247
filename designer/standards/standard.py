"""`standard`: a standard's code, as a mother code with its rate matching."""

from dataclasses import replace

from ..codes.family import Family
from ..codes.matrix.circulants import MAX_LENGTH
from ..findings.result import Result, parameters_of
from ..findings.standards import FromStandard
from ..models.errors import CheckFailed, InputError, one_of, whole_number
from ..running.provenance import made_by
from .base import Size
from .ccsds import AR4JA, TELECOMMAND
from .dvb import DVB_S2
from .ieee import WIFI, WIMAX
from .nr import NR

STANDARDS = {
    "5g": NR, "wifi": WIFI, "wimax": WIMAX, "ccsds": TELECOMMAND, "ar4ja": AR4JA, "dvb-s2": DVB_S2,
}  # fmt: skip


def standard(
    name: str | None = None, *, n: int | None = None, k: int | None = None,
    variant: str | int | None = None,
) -> Result | dict[str, str]:  # fmt: skip
    """The code with k information bits in n sent bits. Without sizes, a list of those there are.

    >>> standard("5g", n=1508, k=500).mother.z
    64
    """
    names = list(STANDARDS) if name is None else [one_of("the standard", _lower(name), STANDARDS)]
    if n is None and k is None:
        return {own: f"{STANDARDS[own].title}: {STANDARDS[own].sizes()}" for own in names}
    if name is None or n is None or k is None:
        raise InputError("give a standard's name with both n and k, or no size to list them")
    return _result(names[0], n=n, k=k, variant=variant)


def family_of(name: str, size: Size, variant: str | None = None) -> Family:
    own = STANDARDS[name]
    if variant is not None and not own.variants:
        raise InputError(f"{name} has no variants")
    family = own.build(size, variant and one_of("variant", variant, own.variants))
    member = family.member()
    if (member.n, member.k) != size or not member.information_is_first:
        raise CheckFailed(f"the {name} code for {size} has another size, or can't be encoded")
    return family


def _lower(name: object) -> object:
    return name.lower() if isinstance(name, str) else name


def _result(name: str, *, n: int, k: int, variant: str | int | None) -> Result:
    made = made_by("standard", locals())
    size = Size(whole_number("n", n, 1, MAX_LENGTH), whole_number("k", k, 1, MAX_LENGTH))
    family = family_of(name, size, None if variant is None else str(variant).upper())
    base = None if family.is_too_large_to_spell else family.protograph
    parameters = parameters_of(base, None) if base else {"J": family.J, "L": family.L}
    verdict = FromStandard(STANDARDS[name].title, STANDARDS[name].source, *size)
    result = Result.of(parameters, verdict, protograph=base, code=family)
    return replace(result, made_by=made)
