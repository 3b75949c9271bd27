"""Gaits evolved on damaged robots, and their atlas. It may import its parent and below."""
