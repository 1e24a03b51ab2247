"""The YAML that defines codes for AMD's SD-FEC core. docs/hardware.md has its limits."""

import re
from typing import Any

import numpy as np

from ...codes.code import Code
from ...codes.family import Family, Member, ranges_of
from ...codes.matrix.circulants import MAX_LENGTH
from ...models.errors import InputError, whole_number
from .. import sending
from ..request import Request

KEY = "sm_array"
_LARGEST_P_WITH_SEVERAL = 128  # circulants in one block


def write_sd_fec(family: Family, name: str) -> str:
    lines = ["# The core takes the rows from the top, so they are numbered in the layer order."]
    for member in family.members:
        code, own_name = _in_layer_order(member), f"{name}_n{member.n}"
        _check_limits(code, own_name)
        lines += [f"{own_name}:", f"  n: {code.n}", f"  k: {code.n - code.m}", f"  p: {code.z}"]
        sent = Family(
            code, fillers=ranges_of(member.fillers), transmit=ranges_of(member.sent),
            decoder=family.decoder,
        )  # fmt: skip
        if code.punctured or sending.has_settings(sent):
            lines += sending.as_comments(sent, "  #").splitlines()
        lines.append(f"  {KEY}:")
        for row, column, shift in zip(
            code.edge_rows, code.edge_columns, code.edge_shifts, strict=True
        ):
            lines.append(f"    - {{row: {row}, col: {column}, shift: {shift}}}")
    return "\n".join([*lines, ""])


def _in_layer_order(member: Member) -> Code:
    code, place_of_row = member.code, np.argsort(member.layer_order)
    edges = place_of_row[code.edge_rows], code.edge_columns, code.edge_shifts
    return Code((code.J, code.L), code.z, *edges, code.punctured)


def _check_limits(code: Code, name: str) -> None:
    def check(what: str, value: int, least: int, most: int) -> None:
        if not least <= value <= most:
            raise InputError(
                f"{name} is outside the limits of SD-FEC: {what} is {value:,}, and must be from "
                f"{least} to {most:,}"
            )

    check("the circulant size p", code.z, 2, 512)
    check("the number of columns n", code.n, 4, min(32_768, 256 * code.z))
    check("the number of layers", code.J, 1, min(256, code.L - 1))
    matrix = code.protograph.matrix
    for degree in (matrix.sum(axis=1).min(), matrix.sum(axis=1).max()):
        check("the degree of a check", degree, 2, 128)
    check("the number of circulants", matrix.sum(), 1, 8_192)
    most = 4 if code.z <= _LARGEST_P_WITH_SEVERAL else 1
    check(f"at p = {code.z}, the number of circulants in one block", matrix.max(), 1, most)


def read_sd_fec(text: str, request: Request) -> Code:
    codes = _definitions(text, request)
    name = request.pick(list(codes), "code")
    if name is None and len(codes) > 1:
        raise InputError(f"it holds several codes; choose with --variable among {', '.join(codes)}")
    name = name or next(iter(codes))
    code = _code_of(codes[name], name)
    # Comments are no part of YAML's values, so those of this code are found by their place.
    own = re.search(rf"(?m)^{re.escape(name)} *:.*\n(?:[ \t#].*\n?|\n)*", text)
    settings = sending.from_comments(own[0], request.source) if own else {}
    return sending.family_of(code, settings) if settings else code


def _definitions(text: str, request: Request) -> dict[str, Any]:
    import yaml

    try:
        document = yaml.safe_load(text)
        names = (
            [key.value for key, _ in yaml.compose(text).value] if isinstance(document, dict) else []
        )
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark and error.problem_mark.line + 1
        raise request.source.error(line, f"it is not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise InputError(f"it is not valid YAML: {error}") from None
    if not names or len(document) < len(names):
        raise InputError("SD-FEC's YAML has each code under a name of its own")
    return (
        {"the code": document}
        if KEY in document
        else dict(zip(names, document.values(), strict=True))
    )


def _code_of(definition: Any, name: str) -> Code:
    try:
        n, k, z = (
            whole_number(f"{key} of {name}", definition[key], 1, MAX_LENGTH) for key in "nkp"
        )
        entries = [[own[key] for key in ("row", "col", "shift")] for own in definition[KEY]]
    except (KeyError, TypeError):
        raise InputError(
            f"{name} needs n, k, p and {KEY}, which is a list of entries with row, col and shift"
        ) from None
    if n % z or k % z or k >= n:
        raise InputError(f"in {name}, n and k must be multiples of p, and k must be below n")
    J, L = (n - k) // z, n // z
    rows, columns, shifts = (
        [whole_number(f"a {key} of {name}", entry[place], 0, count - 1) for entry in entries]
        for place, (key, count) in enumerate((("row", J), ("col", L), ("shift", z)))
    )
    if len(set(rows)) < J or len(set(columns)) < L:
        raise InputError(f"{name} has an empty row or column, so the file may be cut short")
    return Code((J, L), z, rows, columns, shifts)
