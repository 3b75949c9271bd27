"""Simulated missions, alone and in bulk. It may import `evolution` and below."""
