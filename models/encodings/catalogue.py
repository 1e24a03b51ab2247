"""The encodings by name, and the sizes up to which each is built."""

from designer.solvers.budget import Budget

from ..parameters import Parameters
from .base import Encoding
from .cells import CellEncoding, cell_model_size
from .columns import ColumnEncoding, candidate_count
from .connectivity import connectivity_size

# Sizes that keep a model, and two of them at once, under 2 GB.
MAX_CANDIDATE_ENTRIES = 1_500_000
MAX_CELL_PRODUCTS = 400_000
MAX_CLAUSES = 8_000_000


def column_model_size(parameters: Parameters) -> int:
    paths = 4 * connectivity_size(parameters.J) if parameters.connected else 0
    return candidate_count(parameters) * parameters.dv**2 + paths


def fits(parameters: Parameters, encoding: str) -> bool:
    if encoding == "columns":
        return parameters.girth >= 10 and column_model_size(parameters) <= MAX_CANDIDATE_ENTRIES
    return cell_model_size(parameters) <= MAX_CELL_PRODUCTS


def encode(parameters: Parameters, name: str, budget: Budget) -> Encoding:
    if name == "columns":
        return ColumnEncoding(parameters, budget)
    return CellEncoding(parameters, budget, ordered=name == "cells")
