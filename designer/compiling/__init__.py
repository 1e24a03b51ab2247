"""Numba, its cache, and the vector instructions that the kernels use."""
