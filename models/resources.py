"""What the counting arguments are stated in."""

from dataclasses import dataclass, field

SPANNING_TREE = (
    "A tree that joins all J + L rows and columns has J + L − 1 edges, each in a cell of its own."
)


@dataclass(frozen=True)
class Resource:
    """Something that a protograph needs `fixed + sum(terms)` of, and that is limited.

    `why` tells a reader where those numbers come from.
    """

    what: str
    fixed: int
    available: int
    terms: dict[int, int] = field(default_factory=dict)
    why: str = ""

    def shortage(self, needed: int) -> str:
        return f"needs {needed} {self.what}, only {self.available} exist"
