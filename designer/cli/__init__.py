"""The design command. Each file is a thin twin of one library call."""
