"""Tables of shifts: AFF3CT's .qc, with or without a&b, bare exponent matrices, and 5G's CSV."""

import re
from collections.abc import Sequence

import numpy as np

from ...code import Code
from ...matrix.circulants import check_code_size
from ...models.errors import whole_number
from ...models.protograph import Protograph, check_protograph_size
from ..request import Request
from ..syntax.rows import Row, check_height, check_width, integers, numbered_lines, plain_rows

# Each z, and the set of shifts that it takes (3GPP TS 38.212, Table 5.3.2-1).
LIFTING_SETS_OF_5G = {
    base << power: index
    for index, base in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
    for power in range(8)
    if base << power <= 384
}
_UNSIGNED_MARKS = (255, 65535, 2**32 - 1)
_5G_SHAPES = ((46, 68), (42, 52))


def read_qc(rows: list[Row], request: Request) -> Code | Protograph:
    source, (header, *body) = request.source, rows
    check_width([header], 3, source)
    L, J, z = integers(header, source)
    if body and [z, J] == [len(body[0].cells), len(body)] and L not in (z, len(body)):
        source.warn(header.line, "the header gives z, rows and columns, and was read that way")
        L, z = z, L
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
        else:
            source.warn(
                marks.line, f"the puncture line has {len(marks.cells)} entries, not {L}; ignored"
            )
    check_height(body, J, header, source)
    with request.blame(rows[-1].line):
        return _code(body, z, punctured, request)


def read_exponents(rows: list[Row], z: int | None, request: Request) -> Code | Protograph:
    check_width(rows, len(rows[0].cells), request.source)
    return _code(rows, z, [], request)


def _zero_block_mark(rows: list[Row], z: int | None, request: Request) -> int:
    """-1, or the largest value of an unsigned type."""
    cells = {cell for row in rows for cell in row.cells if not isinstance(cell, tuple)}
    beyond = {cell for cell in cells if cell >= (z or min(_UNSIGNED_MARKS))}
    is_mark = len(beyond) == 1 and beyond <= set(_UNSIGNED_MARKS) and -1 not in cells
    if not is_mark or request.format in ("exponent", "qc"):
        return -1
    request.source.warn(
        None,
        f"{min(beyond)} is the only entry too large for a shift, and was read as a zero block; "
        "--format exponent or qc takes it as a shift",
    )
    return min(beyond)


def _code(
    rows: list[Row], z: int | None, punctured: list[int], request: Request
) -> Code | Protograph:
    edges, zero_block = [], _zero_block_mark(rows, z, request)
    for j, row in enumerate(rows):
        for l, cell in enumerate(row.cells):
            if cell != zero_block:
                shifts = cell if isinstance(cell, tuple) else (cell,)
                if min(shifts) < 0:
                    raise request.source.error(row.line, f"entry {l + 1} is a negative shift")
                if z and len({shift % z for shift in shifts}) < len(shifts):
                    raise request.source.error(row.line, f"entry {l + 1} repeats a shift mod {z}")
                edges += [(j, l, shift) for shift in shifts]
    return from_edges((len(rows), len(rows[0].cells)), z, edges, request, punctured)


def from_edges(
    shape: tuple[int, int], z: int | None, edges: list[tuple[int, int, int]], request: Request,
    punctured: Sequence[int] = (),
) -> Code | Protograph:  # fmt: skip
    """Each edge is a row, a column and a shift."""
    j, l, shifts = np.array(edges, np.int64).reshape(-1, 3).T
    if z is None and not request.for_lifting:
        cause = "these are shifts, and the file does not hold the circulant size"
        raise request.source.error(None, f"{cause}: give --z")
    if z is not None:
        if beyond := np.count_nonzero(shifts >= z):
            request.source.warn(
                None,
                f"{beyond} shifts of z = {z} and above, up to {shifts.max()}, were reduced mod z. "
                "A table made for a larger z may need scaling instead, as WiMAX's do: give that z "
                "to --scaled-from. Write -1 for a zero block",
            )
        return Code(shape, z, j, l, shifts, punctured)
    check_protograph_size(*shape)
    counts = np.zeros(shape, np.int64)
    np.add.at(counts, (j, l), 1)
    return Protograph(counts)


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
    if shape not in _5G_SHAPES:
        source.warn(
            rows[-1].line, f"the table is {shape[0]}×{shape[1]}, unlike either 5G base graph"
        )
    if request.puncture is None and request.needs_code:
        source.warn(
            None, "5G doesn't send the first two block columns: give --puncture 0,1 for its rate"
        )
    return from_edges(shape, z, [(*at, shift % (z or 1)) for at, shift in edges.items()], request)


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
