"""Figures. Each function draws on the caller's Matplotlib axes."""
