"""One line of a sweep, and the options that all its lines share."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from ..models.parameters import Parameters

MAX_INSTANCES = 1_000_000


@dataclass(frozen=True, slots=True)
class Instance:
    """`n2` is a number, "max", or None for any."""

    J: int
    L: int
    dv: int
    n2: int | str | None
    girth: int
    label: str

    @classmethod
    def checked(cls, *, n2: Any, label: str, **size: Any) -> "Instance":
        p = Parameters.checked(**size, n2=0 if n2 in (None, "max") else n2)
        return cls(p.J, p.L, p.dv, n2, p.girth, label)

    def arguments(self) -> dict[str, Any]:
        return {"J": self.J, "L": self.L, "dv": self.dv, "n2": self.n2, "girth": self.girth}

    @property
    def id(self) -> str:
        """A hash of the content, without any budget. Saved results rely on it."""
        content = [self.J, self.L, self.dv, self.n2, self.girth, self.label]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:20]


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
    return (names | {"label": "label", "name": "label"}).get(letters)
