"""TOML sweep files: [[grid]] tables of ranges, [[instance]] tables, and [options]."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

from ..formats.text import Source
from ..models.errors import InputError, whole_number
from ..models.irregular import checked_parameters
from ..models.parameters import MAX_DC, MAX_DV, MAX_GIRTH, MAX_J, MAX_L, MAX_N2, MIN_GIRTH
from .instance import DEGREES, MAX_INSTANCES, Instance, Plan, column_name, fixed_entries

OPTIONS = ("backend", "time_limit", "lift", "proof", "seed", "count")
_LIMITS = {
    "J": (1, MAX_J), "dv": (1, MAX_DV), "dc": (1, MAX_DC), "L": (1, MAX_L), "n2": (0, MAX_N2),
    "girth": (MIN_GIRTH, MAX_GIRTH),
}  # fmt: skip
_SIZES = ("J", "L", "dv", "dc")
_TERM = re.compile(r"(?:(J|dv|dc|L)([+-][0-9]{1,9})?|([+-]?[0-9]{1,18}))")


class _KeyError(InputError):
    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


@contextmanager
def _blaming(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _KeyError(key, str(error)) from None


def read_grids(text: str, source: Source, folder: Path) -> Plan:
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = f"it is neither a table with columns J and dv, nor TOML: {error}"
        place = re.search(r"line (\d+)", str(error))
        raise source.error(int(place[1]) if place else text.count("\n") + 1, cause) from None
    options = document.pop("options", {})
    if not isinstance(options, dict):
        raise source.error(_line_of(text, "", 0, "options"), "options must be a table")
    options |= {key: document.pop(key) for key in OPTIONS if key in document}
    if unknown := sorted(set(options) - set(OPTIONS)):
        line = _line_of(text, "options", 0, unknown[0])
        raise source.error(line, f"the options are {', '.join(OPTIONS)}, not {unknown[0]}")
    tables = []
    for kind in ("grid", "instance"):
        found = document.pop(kind, [])
        tables += [
            (kind, i, table)
            for i, table in enumerate(found if isinstance(found, list) else [found])
        ]
    instances: list[Instance] = []
    total = skipped = 0
    # The first pass only counts, so that an oversized sweep is refused before it is built.
    for building in (False, True):
        for kind, index, table in tables or [("", 0, {})]:
            try:
                grid = _with_defaults(_named(table), _named(document))
                with _blaming("fixed"):
                    fixed = fixed_entries(grid.get("fixed"), folder)
                irregular = set(DEGREES) & set(grid)
                sizes = _degrees(grid) if irregular else _sizes(grid, kind == "instance")
                for size, n2_values in sizes:
                    if not building:
                        total += max(1, sum(map(len, n2_values)))
                        if total > MAX_INSTANCES:
                            raise InputError(
                                f"the sweep is past the limit of {MAX_INSTANCES:,} instances"
                            )
                    elif size is None:
                        skipped += 1
                    else:
                        label = str(grid.get("label", ""))
                        instances += [
                            Instance.checked(**size, fixed=fixed, n2=n2, label=label)
                            for run in n2_values
                            for n2 in run
                        ]
            except InputError as error:
                line = _line_of(text, kind, index, getattr(error, "key", ""))
                raise source.error(line, str(error)) from None
    return Plan(instances, skipped, options)


def _named(table: Any) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError("a grid or an instance must be a table")
    for key in table:
        if column_name(key) is None:
            keys = "J, L, dv, dc, column_degrees, row_degrees, fixed, n2, girth and label"
            raise _KeyError(key, f"the keys are {keys}, not {key}")
    return {str(column_name(key)): value for key, value in table.items()}


def _with_defaults(table: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """A table with degrees takes no default size, and one with a size no default degrees."""
    unwanted: Sequence[str] = ()
    if set(DEGREES) & set(table):
        unwanted = _SIZES
    elif set(_SIZES) & set(table):
        unwanted = DEGREES
    return {key: value for key, value in defaults.items() if key not in unwanted} | table


def _degrees(grid: dict[str, Any]) -> Iterator[tuple[dict[str, Any], list[Sequence[Any]]]]:
    """Each choice of column degrees with each of row degrees, and its values of n2."""

    def choices(given: Any) -> list[Any]:
        several = isinstance(given, list) and given and isinstance(given[0], list | str)
        return given if several else [given]

    sizes = {name: grid[name] for name in _SIZES if name in grid}
    for pair in product(*(choices(grid.get(name)) for name in DEGREES)):
        degrees = dict(zip(DEGREES, pair, strict=True))
        with _blaming("column_degrees"):
            p = checked_parameters(**sizes, **degrees)
        known = {"J": p.J, "L": p.L}
        for run in _runs("girth", grid.get("girth", 14), known):
            for girth in run:
                yield degrees | {"girth": girth}, _runs("n2", grid.get("n2", "any"), known)


def _sizes(
    grid: dict[str, Any], strict: bool
) -> Iterator[tuple[dict[str, int] | None, list[Sequence[Any]]]]:
    """Each size with its values of n2, or None for a size whose edges don't add up."""
    if "J" not in grid or "dv" not in grid or not {"L", "dc"} & set(grid):
        raise InputError("a grid needs J, dv, and L or dc; or else column_degrees and row_degrees")

    def each(name: str, known: dict[str, int], default: Any = None) -> Iterator[Any]:
        return (value for run in _runs(name, grid.get(name, default), known) for value in run)

    for J in each("J", {}):
        for dv in each("dv", {"J": J}):
            known = {"J": J, "dv": dv}
            for dc in each("dc", known) if "dc" in grid else [None]:
                for L in each("L", known) if "L" in grid else [None]:
                    size = known | {"dc": dc or L * dv // J, "L": L or J * dc // dv}
                    if J * size["dc"] == size["L"] * dv:
                        for girth in each("girth", size, 14):
                            yield size | {"girth": girth}, _runs("n2", grid.get("n2", "any"), size)
                    elif strict:
                        Instance.checked(J=J, dv=dv, L=L, dc=dc, n2=None, label="")
                    else:
                        yield None, []


def _runs(name: str, given: Any, known: dict[str, int]) -> list[Sequence[Any]]:
    """A value is a number, "a..b", {from, to, step} or a list of these; a and b may be like J-2."""
    if isinstance(given, list):
        return [run for item in given for run in _runs(name, item, known)]
    if name == "n2" and given in ("max", "any"):
        return [["max" if given == "max" else None]]
    step = 2 if name == "girth" else 1
    if isinstance(given, dict):
        if not {"from", "to"} <= set(given) <= {"from", "to", "step"}:
            raise _KeyError(name, f"a range of {name} has the keys from, to and step")
        ends, step = [given["from"], given["to"]], given.get("step", step)
    else:
        ends = given.split("..") if isinstance(given, str) else [given]
    with _blaming(name):
        if len(ends) > 2:
            raise InputError(f"a range of {name} has two ends, unlike {given!r}")
        low, high = _term(name, ends[0], known), _term(name, ends[-1], known)
        if low > high and not any(
            isinstance(end, str) and re.search("[a-zA-Z]", end) for end in ends
        ):
            raise InputError(f"the range of {name} runs backward, from {low} to {high}")
        values = range(low, high + 1, whole_number("step", step, 1, MAX_L))
        for value in (*values[:1], *values[-1:]):
            whole_number(name, value, *_LIMITS[name])
        return [values]


def _term(name: str, given: Any, known: dict[str, int]) -> int:
    if type(given) is int or (isinstance(given, float) and given.is_integer()):
        return int(given)
    match = _TERM.fullmatch(given.replace(" ", "")) if isinstance(given, str) else None
    if not match or (match[1] and match[1] not in known):
        raise InputError(f'{name} takes numbers, lists and ranges such as "4..J-2", not {given!r}')
    return known[match[1]] + int(match[2] or 0) if match[1] else int(match[3])


def _line_of(text: str, kind: str, index: int, key: str) -> int:
    """tomllib keeps no positions, so find the table's header and then the key, or its default."""
    lines = text.split("\n")
    headers = [
        i for i, line in enumerate(lines) if kind and re.match(rf"\s*\[+\s*{kind}\s*\]", line)
    ]
    start = headers[index] if index < len(headers) else -1
    for first in (start + 1, 0):
        for number in range(first, len(lines)):
            name = lines[number].partition("=")[0].strip()
            if name.startswith("["):
                break
            if key and key in (name, column_name(name)):
                return number + 1
    return max(1, start + 1)
