"""Reads and writes users' files, within limits. It may import `errors` and `geometry`."""
