"""A matrix of circulants, with its rank and the cycles of its graph."""
