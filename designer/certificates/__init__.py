"""Evidence for infeasible answers, and its solver-free recheck."""
