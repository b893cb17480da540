"""Simulated populations, and how often regions hold their truth."""
