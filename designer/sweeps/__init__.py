"""Batches of instances that survive crashes and resume."""
