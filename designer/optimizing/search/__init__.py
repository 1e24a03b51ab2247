"""The loop that breeds, tests and picks, whatever proposed a candidate."""
