"""Properties of protographs and codes."""
