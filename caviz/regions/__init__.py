"""Modes, ellipses, hulls and comparisons: replicates in, a bootstrap result out."""
