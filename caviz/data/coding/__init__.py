"""Frames in, checked tables and coded answers out."""
