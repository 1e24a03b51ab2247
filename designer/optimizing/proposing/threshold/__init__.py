"""Propose a code of one length, for a low PEXIT threshold and no light words."""
