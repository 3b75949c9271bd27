"""Turns raw poses into poses that can be trusted. It may import `model` and below."""
