"""Octave's text format, which is often named .mat."""

import re
from typing import Any

import numpy as np
import scipy.sparse

from ...codes.matrix.circulants import check_code_size
from ..request import Request
from ..syntax.rows import MAX_TEXT_CELLS

_FIELD = re.compile(r"[#%] (name|type|rows|columns|nnz|ndims): *(.*?)\s*")
_NUMERIC = re.compile(
    r"(?:global )?(?:(?:sparse )?(?:bool |float |u?int\d+ )?(?:matrix|scalar)|bool)"
)
_HOLDS_OTHERS = re.compile(r".*(?:cell|struct|object|class)")


def octave_variables(text: str, request: Request) -> dict[str, Any]:
    """A variable that is not numeric keeps its name and has no value."""
    entries: list[tuple[int, dict[str, str], list[str]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if field := _FIELD.fullmatch(line):
            if field[1] == "name":
                entries.append((number, {}, []))
            if entries:
                entries[-1][1][field[1]] = field[2]
        elif entries and line.strip() and line[0] not in "#%":
            entries[-1][2].append(line)
    variables = {}
    for start, fields, body in entries:
        name, kind = fields["name"], fields.get("type", "")
        if kind == "scalar struct":
            continue  # its fields follow as variables of their own
        if _HOLDS_OTHERS.fullmatch(kind):
            raise request.source.error(
                start, f"{name} is a {kind}; save the matrix as a variable of its own"
            )
        try:
            variables[name] = _value(fields, body) if _NUMERIC.fullmatch(kind) else np.array(None)
        except (KeyError, IndexError, OverflowError, ValueError) as error:
            cause = f"{name} does not match the sizes stated for it, or is cut short ({error})"
            raise request.source.error(start, cause) from None
    return variables


def _value(fields: dict[str, str], body: list[str]) -> Any:
    if sum(map(len, body)) > 2 * MAX_TEXT_CELLS:
        raise ValueError(f"it is past the limit of {MAX_TEXT_CELLS:,} numbers")
    numbers = np.concatenate([[], *(np.array(line.split(), float) for line in body)])
    if "ndims" in fields:
        # The sizes come first, and then the entries column by column.
        count = int(fields["ndims"])
        return numbers[count:].reshape(numbers[:count].astype(int), order="F")
    if "rows" not in fields:
        return numbers.reshape(1, 1)
    shape = int(fields["rows"]), int(fields["columns"])
    check_code_size(*shape)
    if "nnz" not in fields:
        return numbers.reshape(shape)
    rows, columns, values = numbers.reshape(int(fields["nnz"]), 3).T
    return scipy.sparse.coo_array((values, (rows.astype(int) - 1, columns.astype(int) - 1)), shape)
