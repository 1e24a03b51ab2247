"""JSON: this package's results, a bare list of rows, and LDPCStorage.jl's compressed columns."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..code import Code
from ..findings.existence import SavedAsGiven
from ..matrix.circulants import check_code_size
from ..models.errors import InputError, whole_number
from ..models.protograph import Protograph
from ..result import FORMAT, MOST_BLOCKS_SPELT_OUT, Result, parameters_of


def read_document(document: Any) -> tuple[Code | Protograph, int | None]:
    """The matrix, and the girth that the result asked for."""
    if isinstance(document, list):
        return Protograph(document), None
    if not isinstance(document, dict):
        raise InputError("the JSON holds no matrix")
    if "colptr" in document:
        return _read_compressed_columns(document), None
    check_format(document)
    parameters, code = document.get("parameters"), document.get("code")
    girth = parameters.get("girth") if isinstance(parameters, dict) else None
    punctured = _whole_numbers(document.get("punctured", []), "punctured")
    base = (
        None
        # The protograph beside a shortened code is that of the code it was cut from.
        if document.get("protograph") is None or "shortened" in document
        else Protograph(document["protograph"], punctured)
    )
    code = document if "shifts" in document else code
    if code is None:
        if base is None:
            raise InputError(
                f"this result holds no matrix; its status is {document.get('status')!r}"
            )
        return base, girth
    if not isinstance(code, dict) or "z" not in code or not {"shifts", "circulants"} & set(code):
        raise InputError('"code" must be an object with "z" and "shifts"')
    if "shifts" in code:
        value = Code.from_shifts(code["shifts"], code["z"], punctured)
    else:
        shape = _whole_numbers(code.get("shape"), "shape")
        entries = _whole_numbers(code["circulants"], "circulants")
        if len(shape) != 2 or len(entries) % 3:
            raise InputError('"shape" needs two numbers, and "circulants" three for each entry')
        triples = np.array(entries, np.int64).reshape(-1, 3).T
        value = Code((shape[0], shape[1]), code["z"], triples[0], triples[1], triples[2], punctured)
    if base is not None and base != value.protograph:
        raise InputError('"protograph" does not match the number of shifts in each block')
    return value, girth


def is_foreign(document: Any) -> bool:
    """An object of named values that some other program wrote."""
    if not isinstance(document, dict) or {"format", "status", "colptr", "code", "protograph"} & set(
        document
    ):
        return False
    with suppress(IndexError, KeyError, TypeError):
        return not isinstance(document["shifts"][0][0], list)
    return True


def plain_variables(document: dict[str, Any]) -> dict[str, Any]:
    variables = {}
    for name, value in document.items():
        try:
            variables[name] = np.array(value, float)  # null, a zero block, becomes NaN
        except (TypeError, ValueError, OverflowError):
            variables[name] = np.array(None)
    if not any(value.ndim == 2 for value in variables.values()):
        raise InputError(
            'expected the keys "protograph", or "z" and "shifts", or a list of equal rows of '
            "numbers under any key; it holds no matrix under "
            f"{', '.join(list(document)[:8]) or 'any'}"
        )
    if "punctured" in variables:
        variables["punctured"] = variables["punctured"] + 1  # JSON counts from 0
    return variables


def check_format(document: dict[str, Any]) -> None:
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"it has format {document['format']!r}, and this version reads {FORMAT}")


def _whole_numbers(values: Any, name: str) -> list[int]:
    if not isinstance(values, list) or any(
        type(v) is not int or not 0 <= v < 2**62 for v in values
    ):
        raise InputError(f'"{name}" must be a list of whole numbers from 0 up')
    return values


def _read_compressed_columns(document: dict[str, Any]) -> Code:
    J, L = (
        whole_number(f'"{key}"', document.get(key), 1, 2**62) for key in ("n_rows", "n_columns")
    )
    binary = "nzval" not in document and "qc_expansion_factor" not in document
    z = (
        1
        if binary
        else whole_number('"qc_expansion_factor"', document.get("qc_expansion_factor"), 1, 2**62)
    )
    check_code_size(J * z, L * z)
    starts, rows = (_whole_numbers(document.get(key), key) for key in ("colptr", "rowval"))
    shifts = [0] * len(rows) if binary else _whole_numbers(document.get("nzval"), "nzval")
    if (
        len(starts) != L + 1
        or starts[0] != 0
        or starts[-1] != len(rows)
        or min(np.diff(starts)) < 0
    ):
        raise InputError(f'"colptr" must rise from 0 to {len(rows)} in {L + 1} numbers')
    if len(shifts) != len(rows):
        raise InputError('"nzval" and "rowval" differ in length')
    return Code((J, L), z, rows, np.repeat(np.arange(L), np.diff(starts)), shifts)


def to_document(value: Code | Protograph) -> dict[str, Any]:
    if isinstance(value, Code) and value.J * value.L > MOST_BLOCKS_SPELT_OUT:
        # A plain matrix has far too many empty blocks to spell out.
        code = value.to_json(as_list=True)
        return {"format": FORMAT, "punctured": list(value.punctured), "code": code}
    base, lifted = (value.protograph, value) if isinstance(value, Code) else (value, None)
    parameters = parameters_of(base, None)
    return Result.of(parameters, SavedAsGiven(), protograph=base, code=lifted).to_json()
