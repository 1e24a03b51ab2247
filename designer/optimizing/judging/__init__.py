"""The checker, and the final measurement. Neither plays any part in the search."""
