"""Solver-neutral statements of the design problem."""
