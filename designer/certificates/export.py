"""`export_model`: an instance's constraints, for users' own solvers."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

from ..formats.files import PathLike, check_writable, write_atomically
from ..formats.fixed import FixedEntries, read_parameters
from ..models.counting import CountingSystem, simple_shortage
from ..models.encodings.catalogue import MAX_CLAUSES, encode, fits
from ..models.errors import InputError, one_of
from ..models.parameters import Parameters
from ..models.rules import LARGEST_EXACT_GIRTH
from ..solvers.budget import Budget
from ..solvers.cnf import Cnf, estimated_clauses
from ..solvers.lp_files import to_lp, to_mps
from .evidence import in_words
from .formulas import ENCODINGS

_COMMENT_MARKS = {".cnf": "c", ".dimacs": "c", ".lp": "\\", ".mps": "*"}
_LONGEST_NOTE = 78  # a line of fixed MPS holds 80 characters


def export_model(
    path: PathLike,
    *,
    J: int | None = None,
    dv: int | None = None,
    n2: int | None = None,
    L: int | None = None,
    dc: int | None = None,
    girth: int = 14,
    encoding: str | None = None,
    connected: bool = False,
    column_degrees: Sequence[int] | str | None = None,
    row_degrees: Sequence[int] | str | None = None,
    fixed: FixedEntries | None = None,
) -> None:
    """Write DIMACS (.cnf), LP or MPS, with comments that say what the variables mean.

    The parameters are those of `solve`. Only with degrees or fixed entries may n2 be left open.
    """
    p = read_parameters(
        J=J, L=L, dv=dv, dc=dc, column_degrees=column_degrees, row_degrees=row_degrees,
        fixed=fixed, n2=None if isinstance(n2, str) else n2, girth=girth, connected=connected,
    )  # fmt: skip
    if isinstance(n2, str) or (n2 is None and isinstance(p, Parameters)):
        raise InputError("a model is for one value of n2, so give n2 as a number")
    if not isinstance(p, Parameters):
        if encoding == "columns":
            raise InputError("the columns model is for regular protographs without fixed entries")
        encoding = encoding or "cells"
    suffix = one_of("a model's extension", Path(path).suffix.lower(), _COMMENT_MARKS)
    check_writable(path)
    notes = [in_words(p)]
    if isinstance(p, Parameters) and (shortage := simple_shortage(p)):
        problem = CountingSystem(p).problem
        notes.append(f"No matrix can be laid out: it {shortage}.")
    else:
        names = [one_of("encoding", encoding, ENCODINGS)] if encoding else ENCODINGS[::-1]
        name = next((name for name in names if fits(p, name)), None)
        if name is None:
            raise InputError(
                f"the {' and '.join(names)} model of this instance is past the size limit"
            )
        model = encode(p, name, Budget())
        problem = model.problem
        if p.girth > LARGEST_EXACT_GIRTH:
            notes.append("A relaxation: not every pattern of length 16 and more is excluded.")
        notes += [f"x{variable}: {meaning}" for variable, meaning in model.legend().items()]
    if _COMMENT_MARKS[suffix] == "c":
        if estimated_clauses(problem) > MAX_CLAUSES:
            raise InputError(f"this model is past the limit of {MAX_CLAUSES:,} clauses; use .lp")
        notes.append("xN is variable N, which is true when xN is above its least value.")
        body = Cnf(problem).to_dimacs()
    else:
        body = to_lp(problem) if suffix == ".lp" else to_mps(problem)
    lines = [line for note in notes for line in textwrap.wrap(note, _LONGEST_NOTE)]
    write_atomically(path, "".join(f"{_COMMENT_MARKS[suffix]} {line}\n" for line in lines) + body)
