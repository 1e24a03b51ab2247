"""The linear forms in the shifts that must not vanish mod z (Lemma 1 of the paper)."""

from typing import NamedTuple, TypeAlias

import numpy as np
import scipy.sparse

from ..models.arrays import Array
from ..models.protograph import Protograph
from .family import Family
from .forms_kernel import list_forms

Forms: TypeAlias = scipy.sparse.csr_array  # a row per form, a column per edge

MAX_FORM_ENTRIES = 45_000_000


def can_list(walks: float, girth: int) -> bool:
    return walks * (girth - 2) <= MAX_FORM_ENTRIES


class Incidence(NamedTuple):
    """Node v has the edges `incident[starts[v]:starts[v + 1]]`. Nodes are rows, then columns.

    Edge e joins the row `ends[0, e]` to the column `ends[1, e]`.
    """

    starts: Array
    incident: Array
    ends: Array


def incidence(protograph: Protograph) -> Incidence:
    rows, columns = protograph.edges()
    ends = np.array([rows, columns + protograph.J])
    order = np.argsort(ends.ravel(), kind="stable")
    starts = np.searchsorted(ends.ravel()[order], np.arange(protograph.J + protograph.L + 1))
    return Incidence(starts, order % max(1, len(rows)), ends)


def short_walk_forms(
    protograph: Protograph, girth: int, walks: float, family: Family | None = None
) -> Forms | None:
    """One form per orbit of walks under the family's symmetry; None if they are too many."""
    starts, incident, ends = incidence(protograph)
    rows = ends[0]
    images = np.arange(len(rows))[:, None] if family is None else family.edge_images
    orbit = images.min(axis=1, initial=len(rows))
    hashes = np.random.default_rng(0).integers(2**58, size=len(rows))[images]
    capacity = int(1.15 * walks / images.shape[1]) + 256
    while capacity * (girth - 2) <= 2 * MAX_FORM_ENTRIES:
        form_starts = np.empty(capacity + 1, np.int32)
        edges, coefficients = (np.empty(capacity * (girth - 2), t) for t in (np.int32, np.int8))
        count = list_forms(
            starts, incident, ends, orbit, np.unique(orbit), hashes, girth - 2,
            form_starts, edges, coefficients, np.full(2 << capacity.bit_length(), -1, np.int64),
        )  # fmt: skip
        if count >= 0:
            used = form_starts[count]
            parts = coefficients[:used], edges[:used], form_starts[: count + 1]
            return Forms(parts, shape=(count, len(rows)))
        capacity *= 2
    return None
