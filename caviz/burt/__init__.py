"""Burt matrices from response patterns and their weights."""

from caviz.burt.counter import BurtCounter
from caviz.burt.indicators import burt_of_individuals

__all__ = ["BurtCounter", "burt_of_individuals"]
