"""The code that decodes best at a given length and rate."""
