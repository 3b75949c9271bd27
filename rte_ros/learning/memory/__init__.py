"""The file that keeps what was learned. It may import its parent and below."""
