"""Tables of shifts: AFF3CT's .qc, with or without a&b, bare exponent matrices, and 5G's CSV."""

import re
from collections.abc import Sequence

import numpy as np

from ...codes.code import Code
from ...codes.matrix.circulants import check_code_size
from ...codes.table import LARGEST_Z_OF_5G, chains_up_to
from ...models.errors import whole_number
from ...models.protograph import Protograph, check_protograph_size
from ..request import Request
from ..syntax.rows import Row, check_height, check_width, integers, numbered_lines, plain_rows

# Each z, and the set of shifts that it takes (3GPP TS 38.212, Table 5.3.2-1).
LIFTING_SETS_OF_5G = {
    z: index for index, chain in enumerate(chains_up_to(LARGEST_Z_OF_5G)) for z in chain
}
_UNSIGNED_MARKS = (255, 65535, 2**32 - 1)
_5G_SHAPES = ((46, 68), (42, 52))
_PUNCTURED_IN_5G = (0, 1)


def read_qc(rows: list[Row], request: Request) -> Code | Protograph:
    source, (header, *body) = request.source, rows
    check_width([header], 3, source)
    L, J, z = integers(header, source)
    with request.blame(header.line):
        for name, value in (("the number of columns", L), ("the number of rows", J), ("z", z)):
            whole_number(name, value, 1, 2**62)
        check_code_size(J * z, L * z)
    if body and len(body[0].cells) not in (L, J):
        cause = (
            f"this header promises {L} columns, but line {body[0].line} has {len(body[0].cells)} "
            "entries"
        )
        raise source.error(header.line, f"{cause}; a .qc header is columns, rows and z")
    if J != L and len(body) == L and all(len(row.cells) == J for row in body):
        source.warn(header.line, "the header gives rows before columns, and was read that way")
        J, L = L, J
    check_width(body[:J], L, source)
    punctured: list[int] = []
    if len(body) == J + 1 and set(body[-1].cells) <= {0, 1}:
        marks = body.pop()
        if len(marks.cells) == L:
            punctured = [l for l, sent in enumerate(marks.cells) if not sent]
        elif request.puncture is None:
            cause = f"the puncture line has {len(marks.cells)} entries, not {L}"
            advice = (
                "list the block columns that are not sent in --puncture, or give --puncture none"
            )
            raise source.error(marks.line, f"{cause}; {advice}")
    check_height(body, J, header, source)
    edges = _edges(body, z, request)
    # AFF3CT's format itself reduces shifts, so only a likely mark for a zero block needs asking.
    if request.format != "qc":
        _refuse_unsigned_mark(body, z, request)
    if not request.modulo and any(shift >= z for _, _, shift in edges):
        source.warn(None, f"shifts of z = {z} and above were reduced mod z, as AFF3CT does")
    with request.blame(rows[-1].line):
        return from_edges((J, L), z, edges, request, punctured)


def read_exponents(rows: list[Row], z: int | None, request: Request) -> Code | Protograph:
    check_width(rows, len(rows[0].cells), request.source)
    edges = _edges(rows, z, request)
    if request.format != "exponent":
        _refuse_unsigned_mark(rows, z, request)
    refuse_large_shifts([shift for _, _, shift in edges], z, request)
    return from_edges((len(rows), len(rows[0].cells)), z, edges, request)


def _refuse_unsigned_mark(rows: list[Row], z: int | None, request: Request) -> None:
    """The largest value of an unsigned type often stands for -1."""
    cells = {cell for row in rows for cell in row.cells if not isinstance(cell, tuple)}
    beyond = {cell for cell in cells if cell >= (z or min(_UNSIGNED_MARKS))}
    if (
        len(beyond) == 1
        and beyond <= set(_UNSIGNED_MARKS)
        and -1 not in cells
        and not request.modulo
    ):
        cause = f"{min(beyond)} is its only entry among shifts of z and above"
        raise request.source.error(None, f"{cause}; if it marks a zero block, write -1 for it")


def refuse_large_shifts(shifts: list[int], z: int | None, request: Request) -> None:
    """Tables that serve several sizes are reduced in some standards, and scaled in others."""
    if z is None or request.modulo or request.scaled_from or max(shifts, default=0) < z:
        return
    large = {shift for shift in shifts if shift >= z}
    advice = (
        "give --modulo to reduce them, as 5G does, or --scaled-from with the z that they were made "
        "for to scale them, as WiMAX does"
    )
    if len(large) == 1:
        advice = f"if {max(large)} marks a zero block, write -1 for it; if not, {advice}"
    cause = f"it has shifts of z = {z} and above, up to {max(large)}"
    raise request.source.error(None, f"{cause}; {advice}")


def _edges(rows: list[Row], z: int | None, request: Request) -> list[tuple[int, int, int]]:
    """-1 is a zero block, or an empty place in a block that has room for several shifts."""
    edges = []
    for j, row in enumerate(rows):
        for l, cell in enumerate(row.cells):
            if cell == -1:
                continue
            shifts = [own for own in cell if own != -1] if isinstance(cell, tuple) else [cell]
            if min(shifts, default=0) < 0:
                raise request.source.error(row.line, f"entry {l + 1} is a negative shift")
            if z and len({shift % z for shift in shifts}) < len(shifts):
                raise request.source.error(row.line, f"entry {l + 1} repeats a shift mod {z}")
            edges += [(j, l, shift) for shift in shifts]
    return edges


def from_edges(
    shape: tuple[int, int], z: int | None, edges: list[tuple[int, int, int]], request: Request,
    punctured: Sequence[int] = (),
) -> Code | Protograph:  # fmt: skip
    """Each edge is a row, a column and a shift."""
    j, l, shifts = np.array(edges, np.int64).reshape(-1, 3).T
    if z is None and not request.for_lifting:
        cause = "these are shifts, and the file does not hold the circulant size"
        raise request.source.error(None, f"{cause}: give --z")
    # A reader is told of scaling only where the protograph alone is wanted.
    if z is not None and request.scaled_from is None:
        return Code(shape, z, j, l, shifts, punctured)
    check_protograph_size(*shape)
    counts = np.zeros(shape, np.int64)
    np.add.at(counts, (j, l), 1)
    return Protograph(counts, punctured)


def is_5g_table(text: str) -> bool:
    return bool(re.search(r"(?i)row[ _]index\W+column[ _]index", text[:2000]))


def read_5g_table(text: str, request: Request) -> Code | Protograph:
    source, z = request.source, request.z
    if z is None and not request.for_lifting:
        raise source.error(None, "a 5G table holds eight sets of shifts, and z picks one: give --z")
    if z is not None and z not in LIFTING_SETS_OF_5G:
        raise source.error(None, f"z = {z} is not a lifting size of 3GPP TS 38.212")
    # Blank leading cells are told by the width: the set numbers have 8, a continued row 9.
    lines = [
        (n, line.lstrip(";,\t \"'"))
        for n, line in numbered_lines(text, source)
        if "index" not in line.lower()
    ]
    rows = plain_rows(lines, source)
    if rows and rows[0].cells == list(range(8)):
        del rows[0]
    blank_first = {
        n for n, line in numbered_lines(text, source) if re.match(r"[ \"']*[;,\t]| +[0-9]+ ", line)
    }
    edges: dict[tuple[int, int], int] = {}
    j = None
    for row in rows:
        cells = integers(row, source)
        continued = j is not None and row.line in blank_first and len(cells) != 10
        check_width([row], 10 - continued, source)
        j = j if continued else cells[0]
        if j is None or min(cells) < 0 or (j, cells[-9]) in edges:
            raise source.error(row.line, "this entry is negative or repeats an earlier one")
        edges[j, cells[-9]] = cells[-8 + LIFTING_SETS_OF_5G[z or 2]]
    if not edges:
        raise source.error(None, "the table has no entries")
    shape = max(j for j, _ in edges) + 1, max(l for _, l in edges) + 1
    if shape not in _5G_SHAPES and request.format != "sionna":
        cause = f"the table is {shape[0]}×{shape[1]}, unlike either 5G base graph"
        advice = "if it is whole and not 5G's, give --format sionna, and --puncture if need be"
        raise source.error(rows[-1].line, f"{cause}, so it may be cut short; {advice}")
    punctured = _PUNCTURED_IN_5G if shape in _5G_SHAPES else ()
    return from_edges(shape, z, [(*at, shift) for at, shift in edges.items()], request, punctured)


def shift_words(code: Code, joiner: str = "&", zero: str = "-1") -> list[list[str]]:
    return [[joiner.join(map(str, block)) or zero for block in row] for row in code.shifts]


def write_exponents(code: Code) -> str:
    return "".join(" ".join(row) + "\n" for row in shift_words(code))


def puncture_line(code: Code) -> str:
    return " ".join("0" if l in code.punctured else "1" for l in range(code.L))


def write_qc(code: Code) -> str:
    text = f"{code.L} {code.J} {code.z}\n\n{write_exponents(code)}"
    if code.punctured:
        text += f"\n{puncture_line(code)}\n"
    return text
