"""Reading and writing users' files: decoding, limits and safe replacement."""
