"""Lifts with no light codewords, or no small trapping sets."""
