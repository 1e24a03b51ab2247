"""A solver-neutral problem and its adapters. Nothing here knows of protographs."""
