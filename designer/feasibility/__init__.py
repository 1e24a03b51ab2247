"""Whether a protograph exists: the searches and checks behind `solve`."""
