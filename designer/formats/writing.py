"""`write`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..codes.code import Code
from ..codes.family import Family
from ..codes.table import Table
from ..findings.result import Result
from ..models.errors import InputError, flag, one_of
from ..models.protograph import MAX_CELLS, Protograph
from . import sending
from .files import PathLike, check_writable, display_name, write_atomically
from .json_forms import to_document
from .layouts import whole_tables
from .layouts.alist import write_alist
from .layouts.hardware import (
    Definitions,
    accumulated_form,
    definitions_of,
    identifier,
    write_c,
    write_systemverilog,
    write_vhdl,
)
from .layouts.protographs import write_counts, write_template
from .layouts.sd_fec import write_sd_fec
from .layouts.shifts import shift_words, write_exponents, write_qc
from .reading import load
from .report import protograph_text, result_text
from .text import Source, dump_json

EXTENSIONS = {
    ".json": "json", ".txt": "text", ".alist": "alist", ".qc": "qc", ".exp": "exponent",
    ".proto": "template", ".mtx": "mtx", ".npz": "npz", ".npy": "npy", ".mat": "mat",
    ".tex": "latex", ".h": "c", ".sv": "systemverilog", ".vhd": "vhdl", ".vhdl": "vhdl",
    ".csv": "csv", ".yaml": "sd-fec", ".yml": "sd-fec",
}  # fmt: skip
WRITE_FORMATS = (*dict.fromkeys(EXTENSIONS.values()), "protograph")
LANGUAGES = {"c": write_c, "systemverilog": write_systemverilog, "vhdl": write_vhdl}
NEED_A_CODE = ("alist", "qc", "exponent", "csv", "sd-fec", *LANGUAGES)
KEEP_PERMUTATION = ("json", "npz", "mat")
_LARGEST_AFF3CT_SHIFT = 32_767
# These hold a bare matrix. The others keep a code's puncturing, rate matching and decoder.
_BARE = ("alist", "mtx", "npy", "protograph", "template")
_KEEP_A_PUNCTURED_PROTOGRAPH = ("json", "text", "template", "npz", "mat")


def output_format(path: PathLike, format: str | None = None) -> str:
    """The format for a path, which is also checked for being writable."""
    check_writable(path)
    if format is not None:
        return one_of("format", format, WRITE_FORMATS)
    suffix = Path(path).suffix.lower()
    if suffix and suffix not in EXTENSIONS:
        raise InputError(f"cannot tell a format from {path}; use one of {' '.join(EXTENSIONS)}")
    return EXTENSIONS.get(suffix, "text")


def write(value: Any, path: PathLike, *, format: str | None = None, flat: bool = False) -> None:
    """Save a result, code, table or protograph, atomically, in the format of its extension.

    `flat` saves the matrix without its fillers and rate matching, and lets a format drop the
    puncturing.
    """
    kind = output_format(path, format)
    if flag("flat", flat):
        write_matrix(flattened(load(value).value, kind), path, kind, flat=True)
    elif isinstance(value, Result) and kind == "json":
        write_atomically(path, dump_json(value.to_json()) + "\n")
    elif isinstance(value, Result) and kind == "text" and (value.code or value.protograph) is None:
        write_atomically(path, result_text(value))
    elif isinstance(table := value.table if isinstance(value, Result) else value, Table):
        write_table(table, path, kind)
    elif isinstance(value, Result) and len(value.protographs) > 1 and value.code is None:
        check_holds_several(path, kind)
        render = _latex if kind == "latex" else protograph_text
        write_atomically(path, "\n".join(map(render, value.protographs)))
    else:
        write_matrix(load(value).value, path, kind)


def check_holds_a_table(path: PathLike, kind: str) -> None:
    if kind not in ("json", "text", "csv", *LANGUAGES):
        raise InputError(
            f"{path}: the {kind} format holds one matrix, and a table needs .json, .csv, .txt, .h, "
            ".sv or .vhd; `design standard FILE --k K --n N` takes one code from a table"
        )


def write_table(
    table: Table, path: PathLike, kind: str, extras: Mapping[str, Any] | None = None
) -> None:
    check_holds_a_table(path, kind)
    if kind == "json":
        write_atomically(path, dump_json(to_document(table) | dict(extras or {})) + "\n")
    elif kind in LANGUAGES:
        write_definitions(whole_tables.definitions_of(table), path, kind)
    else:
        write_atomically(path, whole_tables.write_spreadsheet(table))


def write_definitions(definitions: Definitions, path: PathLike, kind: str) -> None:
    write_atomically(path, LANGUAGES[kind](definitions, identifier(Path(path).stem)))


def check_holds_several(path: PathLike, kind: str) -> None:
    if kind not in ("json", "text", "latex"):
        raise InputError(f"{path} would hold one protograph; use .json, .txt or .tex for several")


def holds_any_design(kind: str) -> bool:
    return kind not in _BARE


def check_holds(value: Code | Protograph, path: PathLike, kind: str, flat: bool = False) -> None:
    """Refuse a format from which the value would come back as another code, unless `flat`."""
    target = Source(display_name(path))
    if isinstance(value, Protograph) and kind in NEED_A_CODE:
        raise target.error(None, f"the {kind} format holds a code; lift this protograph first")
    is_a_table = kind in ("text", "qc", "exponent", "csv", "latex", *LANGUAGES)
    if is_a_table and isinstance(value, Code) and value.z == 1 and value.m * value.n > MAX_CELLS:
        if accumulated_form(Family.of(value)) is None:
            raise target.error(
                None,
                "this code has no circulants with its bits in this order, and a table of every "
                f"entry of its {value.m:,}×{value.n:,} matrix would be too large; use .alist or "
                ".json",
            )
        if kind not in LANGUAGES:
            raise target.error(
                None,
                "this code has circulants of size 360 only in another order of its bits, and one "
                f"of them lacks a one. The {kind} format can't say so, but .h, .sv and .vhd can; "
                ".alist and .json hold it as it is",
            )
    if isinstance(value, Family) and not value.is_plain and not holds_any_design(kind):
        lost = "rate matching, puncturing and layer order"
    elif value.punctured and not flat and not _keeps_puncturing(value, kind):
        lost = "puncturing"
    else:
        return
    raise target.error(
        None,
        f"the {kind} format can't hold the {lost}. Save it as .json, .qc or .mat; from those, "
        "`design convert --flat` writes the bare matrix",
    )


def _keeps_puncturing(value: Code | Protograph, kind: str) -> bool:
    if isinstance(value, Protograph):
        return kind in _KEEP_A_PUNCTURED_PROTOGRAPH
    return holds_any_design(kind) or kind == "template"


def flattened(value: Code | Protograph, kind: str) -> Code | Protograph:
    """Of a design, the longest member's bare matrix."""
    if not isinstance(value, Family):
        return value
    member = value.member()
    return member.code if kind in ("template", "protograph") else member.flat


def write_matrix(
    value: Code | Protograph, path: PathLike, kind: str, name: str = "H",
    extras: Mapping[str, Any] | None = None, flat: bool = False,
) -> None:  # fmt: skip
    """Of `extras`, JSON keeps all, and the formats of KEEP_PERMUTATION a "permutation"."""
    check_holds(value, path, kind, flat)
    extras, matrix = dict(extras or {}), value.mother if isinstance(value, Family) else value
    if isinstance(value, Family) and value.decoder and not holds_any_design(kind):
        Source(display_name(path)).warn(None, "it holds the whole code, but not the saved decoder")
    if kind == "json":
        write_atomically(path, dump_json(to_document(value) | extras) + "\n")
    elif isinstance(value, Code) and kind in LANGUAGES:
        write_definitions(definitions_of(Family.of(value)), path, kind)
    elif isinstance(value, Code) and kind == "sd-fec":
        write_atomically(path, write_sd_fec(Family.of(value), identifier(Path(path).stem)))
    elif kind in ("mtx", "npz", "npy", "mat"):
        from .containers.arrays import write_container

        variables = sending.as_variables(value)
        if "permutation" in extras:
            variables["permutation"] = np.add(extras["permutation"], 1)
        write_atomically(path, write_container(matrix, kind, name, variables))
    elif isinstance(value, Code) and kind == "csv":
        write_atomically(path, _csv(Family.of(value)))
    else:
        text = _as_text(matrix, kind, Source(display_name(path)))
        if isinstance(value, Code) and holds_any_design(kind):
            # Only a .qc file has a line of its own for the puncturing.
            is_needed = bool(value.punctured) and kind in ("exponent", "latex")
            if is_needed or sending.has_settings(value):
                text += sending.as_comments(Family.of(value), "%" if kind == "latex" else "#")
        write_atomically(path, text)


def _as_text(value: Code | Protograph, kind: str, target: Source) -> str:
    if kind == "latex":
        return _latex(value)
    if isinstance(value, Code) and kind not in ("template", "protograph"):
        if kind == "alist":
            return write_alist(value)
        if kind != "text" and value.protograph.matrix.max() > 1:
            target.warn(
                None,
                "double edges are written as a&b, which AFF3CT silently misreads and MATLAB's QC "
                "functions can't hold; give those tools an .alist or .mat file",
            )
        if kind != "exponent" and value.edge_shifts.max(initial=0) > _LARGEST_AFF3CT_SHIFT:
            target.warn(
                None,
                "AFF3CT holds a shift in 16 bits, and would overflow on "
                f"{value.edge_shifts.max()}; "
                "give it an .alist file",
            )
        return (
            f"# z = {value.z}\n{write_exponents(value)}" if kind == "exponent" else write_qc(value)
        )
    base = value.protograph if isinstance(value, Code) else value
    if kind == "template" or (kind == "text" and base.punctured):
        return write_template(base)
    # Narrow, binary or heavy matrices could be taken for another format, so they say what they are.
    plain = base.L > 4 and 1 < base.matrix.max() <= 3
    return ("" if plain else "# protograph\n") + write_counts(base)


def _csv(family: Family) -> str:
    table = "".join(",".join(row) + "\n" for row in shift_words(family.mother))
    return f"# z = {family.mother.z}\n{sending.as_comments(family)}{table}"


def _latex(value: Code | Protograph) -> str:
    if isinstance(value, Code):
        comment, words = f"% z = {value.z}", shift_words(value, ",", "-")
    else:
        comment, words = "% protograph", np.asarray(value).astype(str).tolist()
    body = " \\\\\n".join(" & ".join(row) for row in words)
    # amsmath's matrices stop at ten columns, and an array does not.
    opening = f"\\left[\\begin{{array}}{{*{{{value.L}}}{{c}}}}"
    return f"{comment}\n{opening}\n{body}\n\\end{{array}}\\right]\n"
