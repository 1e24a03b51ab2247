"""The paper's theorems and tables, recomputed."""
