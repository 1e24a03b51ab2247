"""The pipeline behind solve: strategies, checks and the cross-check."""
