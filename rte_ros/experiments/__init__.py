"""Simulated missions, alone and in bulk, with their statistics."""
