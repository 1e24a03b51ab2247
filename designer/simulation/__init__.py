"""Error rates under belief propagation, and the baselines to compare with."""
