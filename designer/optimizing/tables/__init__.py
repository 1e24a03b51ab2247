"""What a design for a range of k needs after the search: its shifts, its checks and its figures."""
