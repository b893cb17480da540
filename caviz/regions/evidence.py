"""The former name of `reliability`, for charts/rows.py."""

from caviz.regions.reliability import WILD, rare

__all__ = ["WILD", "rare"]
