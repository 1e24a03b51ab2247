"""Which options of `solve` go together. Sweeps check the same before they start."""

from typing import Any, Literal

from ..models.errors import InputError, whole_number
from ..models.irregular import AnyParameters
from .exhaustive.attempts import check_size

MAX_COUNT = 100_000


def checked_count(count: Any) -> int | Literal["all"] | None:
    if count is None:
        return None
    if isinstance(count, str):
        if count != "all":
            raise InputError(f"count must be a whole number or all, not {count!r}")
        return "all"
    return whole_number("count", count, 1, MAX_COUNT)


def check_fits_the_ordered_search(parameters: AnyParameters, backend: str, count: Any) -> None:
    if backend == "exhaustive":
        check_size(parameters, "the exhaustive back end")
    elif count == "all":
        check_size(parameters, "count all")


def checked_backend(
    parameters: AnyParameters, backend: str, order: int | None, count: Any, scheduler: str | None
) -> str:
    check_fits_the_ordered_search(parameters, backend, count)
    if backend == "exhaustive" and order is not None:
        raise InputError("the exhaustive back end takes no symmetry; leave one of them out")
    if count == "all" and (backend == "anneal" or order is not None):
        raise InputError("count all needs a search that can end, so neither anneal nor a symmetry")
    if count == "all" and backend == "auto":
        return "exhaustive"
    if scheduler is not None and backend != "exhaustive":
        raise InputError("a scheduler is for the exhaustive back end, or for count all")
    return backend


def refuse_regular_options(backend: str, order: int | None = None) -> None:
    """For a call with degrees or fixed entries."""
    cause = "is for regular protographs without fixed entries"
    if backend == "anneal":
        raise InputError(f"the anneal back end {cause}; use auto, cpsat, sat, ilp or exhaustive")
    if order is not None:
        raise InputError(f"symmetry {cause}; leave it out")
