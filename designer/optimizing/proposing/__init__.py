"""Where candidates come from. Each proposer anneals on a model of its own."""
