"""Lower bounds on the minimum distance, from complete searches for light codewords."""
