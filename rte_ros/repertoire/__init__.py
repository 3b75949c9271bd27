"""The table of gaits, its atlas and their files. It may import `gaits` and below."""
