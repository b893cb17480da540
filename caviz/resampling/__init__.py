"""Schemes, axis matching and the batched engine: a fit in, replicates out."""
