"""Sampling designs: how the totals of a sample would vary from one sample to the next."""
