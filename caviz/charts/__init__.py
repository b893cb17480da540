"""Altair charts: the only place that decides how a map looks."""
