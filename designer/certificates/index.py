"""Read certificate.json, which says what is claimed. Whatever could be read two ways is refused.

It holds "parameters", one entry of "cases" for each value of n2, and a digest of itself. An n2 of
null claims that no value works, and then needs a case for every possible one. With
degrees, whose model can leave n2 open, it needs one case whose n2 is null too.
"""

import json
from collections import Counter
from dataclasses import fields
from typing import Any

from ..formats.json_forms import check_format
from ..formats.text import Source, parse_json
from ..models.errors import InputError
from ..models.irregular import AnyParameters, IrregularParameters, checked_parameters
from ..models.parameters import Parameters
from .evidence import INDEX_FILE, digest

Case = dict[str, Any]
_ALWAYS_STATED = ("J", "L", "dv", "dc", "n2", "girth")


def read_document(text: str) -> dict[str, Any]:
    """Raises InputError."""
    index = parse_json(text, Source(INDEX_FILE))
    if not isinstance(index, dict) or not isinstance(index.get("parameters"), dict):
        raise InputError("it states no parameters")
    check_format(index)
    try:
        json.loads(text, object_pairs_hook=_refuse_repeated_keys)
        stated_digest = index.pop("sha256", None)
        if stated_digest != digest(index):
            raise InputError(f"{INDEX_FILE} was changed after it was written")
    except RecursionError:
        raise InputError(f"{INDEX_FILE} is nested too deeply") from None
    cases = index.get("cases")
    if not isinstance(cases, list) or not all(isinstance(case, dict) for case in cases):
        raise InputError("its cases must be a list of objects")
    return index


def cases_of(index: dict[str, Any]) -> list[tuple[AnyParameters, Case]]:
    """Each case, with the parameters that it has to refute. Raises InputError."""
    claimed, cases = _claimed_parameters(index["parameters"]), index["cases"]
    wanted = [parameters.n2 for parameters in claimed]
    given = [case.get("n2", "missing") for case in cases]
    if given != wanted or any(n2 is not None and type(n2) is not int for n2 in given):
        raise InputError(f"its cases must be n2 = {wanted}")
    return list(zip(claimed, cases, strict=True))


def _refuse_repeated_keys(pairs: list[tuple[str, Any]]) -> None:
    """A reader would believe the first value, and the parser would check the last."""
    for key, times in Counter(key for key, _ in pairs).items():
        if times > 1:
            raise InputError(f"{INDEX_FILE} gives {key!r} more than once")


def _claimed_parameters(stated: dict[str, Any]) -> list[AnyParameters]:
    known = {field.name for field in (*fields(Parameters), *fields(IrregularParameters))}
    if unknown := sorted(set(stated) - known):
        raise InputError(f"it states the parameter {unknown[0]!r}, which this release doesn't know")
    if missing := [key for key in _ALWAYS_STATED if key not in stated]:
        raise InputError(f"its parameters lack {missing[0]}")
    parameters = checked_parameters(**stated)
    if stated["n2"] is not None or isinstance(parameters, IrregularParameters):
        return [parameters]
    return [parameters.with_n2(n2) for n2 in parameters.possible_n2()]
