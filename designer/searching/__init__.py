"""Choosing protograph and lift together, for the shortest code."""
