"""Propose a nested family, for the least Eb/N0 within the decoder's own iterations."""
