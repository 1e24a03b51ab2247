"""JSON: this package's results, a bare list of rows, and LDPCStorage.jl's compressed columns."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ..codes.code import Code
from ..codes.family import Family
from ..codes.matrix.circulants import check_code_size
from ..codes.table import Table
from ..findings.existence import SavedAsGiven
from ..findings.result import FORMAT, Result, parameters_of
from ..findings.tables import WholeTable
from ..models.errors import InputError, whole_number
from ..models.protograph import Protograph
from .request import Loaded
from .sending import KEYS


def read_document(document: Any) -> Loaded:
    if isinstance(document, list):
        return Loaded(Protograph(document))
    if not isinstance(document, dict):
        raise InputError("the JSON holds no matrix")
    if "colptr" in document:
        return Loaded(_read_compressed_columns(document))
    check_format(document)
    parameters = document.get("parameters")
    girth = parameters.get("girth") if isinstance(parameters, dict) else None
    punctured = _whole_numbers(document.get("punctured", []), "punctured")
    code, base = _code_in(document, punctured), document.get("protograph")
    if code is None:
        if base is None:
            status = document.get("status")
            raise InputError(f"this result holds no matrix; its status is {status!r}")
        if not isinstance(several := document.get("protographs", []), list):
            raise InputError('"protographs" must be a list of matrices')
        listed = tuple(Protograph(matrix, punctured) for matrix in several)
        return Loaded(Protograph(base, punctured), girth, listed=listed)
    # Before there were families, the protograph beside a shortened code was its mother's.
    if base is not None and ("mother" in document or "shortened" not in document):
        matrices = code.protograph.matrix, Family.of(code).mother.protograph.matrix
        if not any(np.array_equal(Protograph(base).matrix, own) for own in matrices):
            raise InputError('"protograph" does not match the number of shifts in each block')
    return Loaded(code, girth)


def _code_in(document: dict[str, Any], punctured: list[int]) -> Code | None:
    entry = document if "shifts" in document else document.get("code")
    code = None if entry is None else _read_code(entry, "code", punctured)
    if document.get("mother") is not None:
        family = read_family(document)
        # A `code` of another shape is the flat matrix, which format 1 first held there.
        is_comparable = code and (code.J, code.L, code.z) == (family.J, family.L, family.z)
        if code and is_comparable and (code.to_sparse() != family.to_sparse()).nnz:
            raise InputError('"code" and "mother" hold different shifts; delete the wrong one')
        return family
    settings = _settings_in(document)
    return Family.from_settings(code, settings) if code and settings else code


def read_family(document: dict[str, Any]) -> Family:
    """From the keys of `Family.design_json`."""
    settings = _settings_in(document)
    if "lengths" not in settings and "members" in document:
        try:
            settings["lengths"] = [member["n"] for member in document["members"]]
        except (KeyError, TypeError):
            raise InputError('"members" must be a list of objects, each with its "n"') from None
    return Family.from_settings(_read_code(document["mother"], "mother", []), settings)


def _settings_in(document: dict[str, Any]) -> dict[str, Any]:
    settings = {key: document[key] for key in (*KEYS, "decoder") if key in document}
    # A result of format 1 may name its decoder only beside its counts.
    if isinstance(performance := document.get("performance"), dict) and "decoder" in performance:
        settings.setdefault("decoder", performance["decoder"])
    return settings


def _read_code(entry: Any, key: str, punctured: list[int]) -> Code:
    if not isinstance(entry, dict) or "z" not in entry or not {"shifts", "circulants"} & set(entry):
        raise InputError(f'"{key}" must be an object with "z" and "shifts"')
    if "shifts" in entry:
        return Code.from_shifts(entry["shifts"], entry["z"], punctured)
    shape = _whole_numbers(entry.get("shape"), "shape")
    entries = _whole_numbers(entry["circulants"], "circulants")
    if len(shape) != 2 or len(entries) % 3:
        raise InputError('"shape" needs two numbers, and "circulants" three for each entry')
    rows, columns, shifts = np.array(entries, np.int64).reshape(-1, 3).T
    return Code((shape[0], shape[1]), entry["z"], rows, columns, shifts, punctured)


def holds_a_table(document: Any) -> bool:
    is_ours = isinstance(document, dict) and "format" in document
    return is_ours and document.get("table") is not None


def is_foreign(document: Any) -> bool:
    """An object of named values that some other program wrote."""
    ours = {"format", "status", "colptr", "code", "mother", "protograph"}
    if not isinstance(document, dict) or ours & set(document):
        return False
    with suppress(IndexError, KeyError, TypeError):
        return not isinstance(document["shifts"][0][0], list)
    return True


def _members(document: dict[str, Any], owner: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in document.items():
        try:
            if isinstance(value, dict):
                yield from _members(value, f"{owner}{name}.")
            else:
                yield owner + name, np.array(value, float)  # null, a zero block, becomes NaN
        except (TypeError, ValueError, OverflowError, RecursionError):
            yield owner + name, np.array(None)


def plain_variables(document: dict[str, Any]) -> dict[str, Any]:
    variables = dict(_members(document))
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


def to_document(value: Code | Protograph | Table) -> dict[str, Any]:
    if isinstance(value, Table):
        base, whole = value.protograph, WholeTable(value)
        return Result.of(
            parameters_of(base, None), SavedAsGiven(), whole, protograph=base
        ).to_json()
    if isinstance(value, Protograph):
        return Result.of(parameters_of(value, None), SavedAsGiven(), protograph=value).to_json()
    if value.is_too_large_to_spell:
        design = value.design_json() if isinstance(value, Family) else {}
        listed = {"punctured": list(value.punctured), "code": value.to_json()}
        return {"format": FORMAT} | listed | design
    base = value.protograph
    return Result.of(
        parameters_of(base, None), SavedAsGiven(), protograph=base, code=value
    ).to_json()
