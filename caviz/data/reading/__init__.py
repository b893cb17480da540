"""Bytes and other libraries' objects in, pandas frames out."""
