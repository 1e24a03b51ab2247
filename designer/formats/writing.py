"""`write`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..code import Code
from ..family import Family
from ..models.errors import InputError, one_of
from ..models.protograph import Protograph
from ..result import Result
from . import sending
from .files import PathLike, check_writable, display_name, write_atomically
from .json_forms import to_document
from .layouts.alist import write_alist
from .layouts.hardware import identifier, write_c, write_systemverilog, write_vhdl
from .layouts.protographs import write_counts, write_template
from .layouts.shifts import puncture_line, shift_words, write_exponents, write_qc
from .reading import load
from .report import protograph_text, result_text
from .text import Source, dump_json

EXTENSIONS = {
    ".json": "json", ".txt": "text", ".alist": "alist", ".qc": "qc", ".exp": "exponent",
    ".proto": "template", ".mtx": "mtx", ".npz": "npz", ".npy": "npy", ".mat": "mat",
    ".tex": "latex", ".h": "c", ".sv": "systemverilog", ".vhd": "vhdl", ".vhdl": "vhdl",
    ".csv": "csv",
}  # fmt: skip
WRITE_FORMATS = (*dict.fromkeys(EXTENSIONS.values()), "protograph")
_LANGUAGES = {"c": write_c, "systemverilog": write_systemverilog, "vhdl": write_vhdl}
NEED_A_CODE = ("alist", "qc", "exponent", "csv", *_LANGUAGES)
KEEP_PERMUTATION = ("json", "npz", "mat")
_LARGEST_AFF3CT_SHIFT = 32_767
_KEEP_RATE_MATCHING = ("json", "text", "qc", "npz", "mat", "csv", *_LANGUAGES)
_KEEP_PUNCTURING = (*_KEEP_RATE_MATCHING, "template")


def output_format(path: PathLike, format: str | None = None) -> str:
    """The format for a path, which is also checked for being writable."""
    check_writable(path)
    if format is not None:
        return one_of("format", format, WRITE_FORMATS)
    suffix = Path(path).suffix.lower()
    if suffix and suffix not in EXTENSIONS:
        raise InputError(f"cannot tell a format from {path}; use one of {' '.join(EXTENSIONS)}")
    return EXTENSIONS.get(suffix, "text")


def write(value: Any, path: PathLike, *, format: str | None = None) -> None:
    """Save a result, code or protograph, atomically, in the format that the extension names."""
    kind = output_format(path, format)
    if isinstance(value, Result) and kind == "json":
        write_atomically(path, dump_json(value.to_json()) + "\n")
    elif isinstance(value, Result) and kind == "text" and (value.code or value.protograph) is None:
        write_atomically(path, result_text(value))
    elif isinstance(value, Result) and len(value.protographs) > 1 and value.code is None:
        check_holds_several(path, kind)
        render = _latex if kind == "latex" else protograph_text
        write_atomically(path, "\n".join(map(render, value.protographs)))
    else:
        write_matrix(load(value).whole, path, kind)


def check_holds_several(path: PathLike, kind: str) -> None:
    if kind not in ("json", "text", "latex"):
        raise InputError(f"{path} would hold one protograph; use .json, .txt or .tex for several")


def write_matrix(
    value: Code | Protograph | Family, path: PathLike, kind: str, name: str = "H",
    extras: Mapping[str, Any] | None = None,
) -> None:  # fmt: skip
    """Of `extras`, JSON keeps all, and the formats of KEEP_PERMUTATION a "permutation"."""
    target, extras = Source(display_name(path)), dict(extras or {})
    matrix = value.mother if isinstance(value, Family) else value
    if isinstance(matrix, Protograph) and kind in NEED_A_CODE:
        raise target.error(None, f"the {kind} format holds a code; lift this protograph first")
    if isinstance(value, Family) and kind not in _KEEP_RATE_MATCHING:
        target.warn(
            None,
            f"the {kind} format holds the mother code without its rate matching; .json, .qc and "
            ".mat keep that, and `design convert --flat` writes the matrix without its fillers",
        )
    elif matrix.punctured and kind not in _KEEP_PUNCTURING:
        target.warn(None, f"the {kind} format loses the puncturing; .json, .qc and .mat keep it")
    if kind == "json":
        write_atomically(path, dump_json(to_document(value) | extras) + "\n")
    elif isinstance(matrix, Code) and (kind == "csv" or kind in _LANGUAGES):
        family = value if isinstance(value, Family) else Family(matrix)
        text = (
            _csv(family) if kind == "csv" else _LANGUAGES[kind](family, identifier(Path(path).stem))
        )
        write_atomically(path, text)
    elif kind in ("mtx", "npz", "npy", "mat"):
        from .containers.arrays import write_container

        variables = sending.as_variables(value) if isinstance(value, Family) else {}
        if "permutation" in extras:
            variables["permutation"] = np.add(extras["permutation"], 1)
        write_atomically(path, write_container(matrix, kind, name, variables))
    else:
        text = _as_text(matrix, kind, target)
        if isinstance(value, Family) and kind in _KEEP_RATE_MATCHING:
            text += sending.as_comments(value)
        write_atomically(path, text)


def aff3ct_options(sent: Code | Family, kind: str) -> str | None:
    """AFF3CT ignores a puncturing line, and takes k to be n - m, unless it is told otherwise."""
    if kind not in ("qc", "alist") or (isinstance(sent, Family) and not sent.is_plain):
        return None
    code = sent.mother if isinstance(sent, Family) else sent
    if not code.punctured and code.k == code.n - code.m:
        return None
    options = f"-K {code.k} -N {code.sent}"
    if code.punctured:
        options += " --pct-type LDPC"
    if code.punctured and kind == "alist":
        options += f" --pct-pattern {puncture_line(code).replace(' ', ',')}"
    return options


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
