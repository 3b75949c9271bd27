"""Gaits for damage."""
