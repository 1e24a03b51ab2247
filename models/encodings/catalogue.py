"""The encodings by name, and the sizes up to which each is built."""

from designer.solvers.budget import Budget

from ..irregular import AnyParameters, IrregularParameters
from ..parameters import Parameters
from .base import Encoding
from .cells import CellEncoding, cell_model_size
from .columns import ColumnEncoding, candidate_count
from .connectivity import connectivity_size
from .irregular_cells import IrregularEncoding, irregular_model_size

# Sizes that keep a model, and two of them at once, under 2 GB.
MAX_CANDIDATE_ENTRIES = 1_500_000
MAX_CELL_PRODUCTS = 400_000
MAX_CLAUSES = 8_000_000

# The irregular cell model with no open entry above 1. It can find, but not refute.
SINGLE_EDGES = "single edges"


def column_model_size(parameters: Parameters) -> int:
    paths = 4 * connectivity_size(parameters.J) if parameters.connected else 0
    return candidate_count(parameters) * parameters.dv**2 + paths


def model_size(parameters: AnyParameters, name: str = "cells") -> int:
    """The size of a cell model."""
    if isinstance(parameters, IrregularParameters):
        return irregular_model_size(parameters, 1 if name == SINGLE_EDGES else None)
    return cell_model_size(parameters)


def fits(parameters: AnyParameters, encoding: str) -> bool:
    if encoding != "columns":
        return model_size(parameters, encoding) <= MAX_CELL_PRODUCTS
    if isinstance(parameters, IrregularParameters):
        return False
    return parameters.girth >= 10 and column_model_size(parameters) <= MAX_CANDIDATE_ENTRIES


def encode(parameters: AnyParameters, name: str, budget: Budget) -> Encoding:
    if isinstance(parameters, IrregularParameters):
        largest = 1 if name == SINGLE_EDGES else None
        return IrregularEncoding(parameters, budget, ordered=name == "cells", largest_entry=largest)
    if name == "columns":
        return ColumnEncoding(parameters, budget)
    return CellEncoding(parameters, budget, ordered=name == "cells")
