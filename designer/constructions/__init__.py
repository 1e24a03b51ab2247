"""Protographs from combinatorial designs, built with no solver."""
