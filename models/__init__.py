"""The mathematics of protographs: parameters, patterns, the checker and the encodings."""
