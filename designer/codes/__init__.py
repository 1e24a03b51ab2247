"""Codes, families and decoders as values, and the algebra of their matrices."""
