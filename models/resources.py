"""What the counting arguments are stated in."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Resource:
    """Something that a protograph needs `fixed + sum(terms)` of, and that is limited."""

    what: str
    fixed: int
    available: int
    terms: dict[int, int] = field(default_factory=dict)

    def shortage(self, needed: int) -> str:
        return f"needs {needed} {self.what}, only {self.available} exist"
