"""`export_model`: an instance's constraints, for users' own solvers."""

from pathlib import Path

from ..formats.files import PathLike, check_writable, write_atomically
from ..models.counting import CountingSystem, simple_shortage
from ..models.encodings.catalogue import MAX_CLAUSES, encode, fits
from ..models.errors import InputError, one_of
from ..models.parameters import Parameters
from ..solvers.budget import Budget
from ..solvers.cnf import Cnf, estimated_clauses
from .formulas import ENCODINGS

_COMMENT_MARKS = {".cnf": "c", ".dimacs": "c", ".lp": "\\", ".mps": "*"}


def export_model(
    path: PathLike,
    *,
    J: int,
    dv: int,
    n2: int,
    L: int | None = None,
    dc: int | None = None,
    girth: int = 14,
    encoding: str | None = None,
    connected: bool = False,
) -> None:
    """Write DIMACS (.cnf), LP or MPS, with comments that say what the variables mean."""
    if n2 is None or isinstance(n2, str):
        raise InputError("a model is for one value of n2, so give n2 as a number")
    p = Parameters.checked(J=J, L=L, dv=dv, dc=dc, n2=n2, girth=girth, connected=connected)
    suffix = one_of("a model's extension", Path(path).suffix.lower(), _COMMENT_MARKS)
    check_writable(path)
    notes = [", ".join(f"{key} = {value}" for key, value in p.to_json().items())]
    if shortage := simple_shortage(p):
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
        if p.girth > 14:
            notes.append("A relaxation: patterns of length 14 and more are not excluded.")
        notes += [f"x{variable}: {meaning}" for variable, meaning in model.legend().items()]
    if _COMMENT_MARKS[suffix] == "c":
        if estimated_clauses(problem) > MAX_CLAUSES:
            raise InputError(f"this model is past the limit of {MAX_CLAUSES:,} clauses; use .lp")
        notes.append("xN is variable N, which is true when xN is above its least value.")
        body = Cnf(problem).to_dimacs()
    else:
        from ..solvers import ilp

        body = ilp.to_lp(problem) if suffix == ".lp" else ilp.to_mps(problem)
    write_atomically(path, "".join(f"{_COMMENT_MARKS[suffix]} {note}\n" for note in notes) + body)
