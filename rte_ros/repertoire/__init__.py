"""The table of gaits, its atlas and their files."""
