"""One line of a sweep, and the options that all its lines share."""

import hashlib
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..formats.fixed import parse_fixed, read_fixed
from ..formats.text import Source
from ..models.irregular import AnyParameters, Entries, IrregularParameters, checked_parameters

MAX_INSTANCES = 1_000_000
DEGREES = ("column_degrees", "row_degrees")


@dataclass(frozen=True, slots=True)
class Instance:
    """`n2` is a number, "max", or None for any. With degrees, `dv` is None."""

    J: int
    L: int
    dv: int | None
    n2: int | str | None
    girth: int
    label: str
    column_degrees: tuple[int, ...] | None = None
    row_degrees: tuple[int, ...] | None = None
    fixed: Entries | None = None

    @classmethod
    def checked(cls, *, n2: Any, label: str, **size: Any) -> "Instance":
        p = checked_parameters(**size, n2=None if n2 == "max" else n2)
        if isinstance(p, IrregularParameters):
            return cls(p.J, p.L, None, n2, p.girth, label, p.column_degrees, p.row_degrees, p.fixed)
        return cls(p.J, p.L, p.dv, n2, p.girth, label)

    def arguments(self) -> dict[str, Any]:
        names = (*DEGREES, "fixed") if self.is_irregular else ("J", "L", "dv")
        return {name: getattr(self, name) for name in (*names, "n2", "girth")}

    def parameters(self) -> AnyParameters:
        return checked_parameters(
            **self.arguments() | {"n2": None if self.n2 == "max" else self.n2}
        )

    @property
    def is_irregular(self) -> bool:
        return self.column_degrees is not None

    @property
    def id(self) -> str:
        """A hash of the content, without any budget. Saved results rely on it."""
        content: list[Any] = [self.J, self.L, self.dv, self.n2, self.girth, self.label]
        if self.is_irregular:
            content += [self.column_degrees, self.row_degrees, self.fixed]
        return _hash(content)

    @property
    def name(self) -> str:
        """For a folder. Instances that differ only in their labels share it."""
        weights = f"dv{self.dv}"
        if self.is_irregular:
            weights = f"degrees_{_hash([self.column_degrees, self.row_degrees, self.fixed])}"
        n2 = "any" if self.n2 is None else self.n2
        return f"J{self.J}-L{self.L}-{weights}-n2_{n2}-girth{self.girth}"


def _hash(content: list[Any]) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:20]


def fixed_entries(given: Any, folder: Path) -> Any:
    """A string is a matrix such as "1 ?; ? 0", or names a file, from the sweep file's folder.

    The entries are read now, so that an instance's id follows them and no worker needs the file.
    """
    if not isinstance(given, str):
        return given
    if re.fullmatch(r"[0-9?,;\s\[\]]+", given):
        return parse_fixed(given, Source("the fixed entries"))
    return read_fixed(folder / given)


@dataclass(frozen=True)
class Plan:
    """What a sweep file asks for. `skipped` counts grid sizes where J·dc/dv is not whole."""

    instances: list[Instance]
    skipped: int
    options: dict[str, Any]


def column_name(heading: str) -> str | None:
    """The parameter that a heading such as "d_v", "$n_2$" or " Girth " stands for."""
    letters = "".join(c for c in heading.casefold() if c.isalnum())
    names = {"j": "J", "l": "L", "dv": "dv", "dc": "dc", "n2": "n2", "girth": "girth", "g": "girth"}
    names |= {"columndegrees": "column_degrees", "rowdegrees": "row_degrees", "fixed": "fixed"}
    return (names | {"label": "label", "name": "label"}).get(letters)
