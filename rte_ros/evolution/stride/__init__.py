"""The `stride` method's gaits, evolved on motors, and their atlas. It may import its parent."""
