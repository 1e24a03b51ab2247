"""Budgets, seeds and workers: what every long call shares."""

from .run import Unfinished as Unfinished
