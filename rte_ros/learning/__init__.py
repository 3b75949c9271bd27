"""Outcome models, and what they keep. It may import `repertoire` and below."""
