"""What the user asked for: a length, a dimension, a decoder and constraints."""

from dataclasses import dataclass
from typing import Any

from ..code import Code
from ..models.errors import InputError, flag, positive_number, whole_number
from ..models.parameters import MAX_DV, checked_girth
from ..simulation.decoder import Decoder
from ..simulation.link import Link

MIN_N, MAX_N = 32, 200_000
FEWEST_BITS = 8  # of information, and of parity
LOWEST_RATE, HIGHEST_RATE = 0.05, 0.98
MAX_BLOCK_COLUMNS = 400
LOWEST_TARGET, HIGHEST_TARGET = 1e-15, 0.1


@dataclass(frozen=True)
class Brief:
    """`decoder` holds the keywords of a Decoder."""

    n: int
    k: int
    z: int | None
    girth: int | None
    max_column_degree: int | None
    no_puncture: bool
    single_edges: bool
    dual_diagonal: bool
    target_fer: float
    decoder: dict[str, Any]

    @classmethod
    def checked(
        cls, *, n: Any, k: Any, z: Any, girth: Any, max_column_degree: Any, no_puncture: Any,
        single_edges: Any, dual_diagonal: Any, target_fer: Any, decoder: dict[str, Any],
    ) -> "Brief":  # fmt: skip
        n, k = whole_number("n", n, MIN_N, MAX_N), whole_number("k", k, 1, 2**62)
        if k >= n:
            raise InputError(f"k must be below n, but k = {k:,} and n = {n:,}")
        if min(k, n - k) < FEWEST_BITS:
            raise InputError(
                f"k and n - k must each be at least {FEWEST_BITS}, not {k} and {n - k}"
            )
        if not LOWEST_RATE <= k / n <= HIGHEST_RATE:
            raise InputError(
                f"the rate k/n must be between {LOWEST_RATE} and {HIGHEST_RATE}, not {k / n:.3g}"
            )
        if z is not None:
            z = whole_number("z", z, 1, min(k, n - k))
            if n > MAX_BLOCK_COLUMNS * z:
                raise InputError(
                    f"z = {z} gives {-(-n // z):,} block columns, past the limit of "
                    f"{MAX_BLOCK_COLUMNS}"
                )
        if max_column_degree is not None:
            max_column_degree = whole_number("max_column_degree", max_column_degree, 2, MAX_DV)
        if not LOWEST_TARGET <= positive_number("target_fer", target_fer) <= HIGHEST_TARGET:
            raise InputError(
                f"target_fer must be between {LOWEST_TARGET:g} and {HIGHEST_TARGET}, not "
                f"{target_fer:g}"
            )
        Decoder([[1, 1]], **decoder)
        return cls(
            n, k, z, None if girth is None else checked_girth(girth, least=4), max_column_degree,
            flag("no_puncture", no_puncture), flag("single_edges", single_edges),
            flag("dual_diagonal", dual_diagonal), float(target_fer), decoder,
        )  # fmt: skip

    @property
    def rate(self) -> float:
        return self.k / self.n

    def link(self, code: Code, name: str = "") -> Link:
        return Link(name, Decoder(code, **self.decoder))
