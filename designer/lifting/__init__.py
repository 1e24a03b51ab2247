"""Choosing circulant shifts that reach a girth."""
