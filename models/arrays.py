"""The numeric types used throughout."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
# A number inside a compiled loop, where the NumPy width chosen for it decides the machine code.
Scalar = Any
