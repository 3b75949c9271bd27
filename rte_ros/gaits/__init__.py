"""The gait, its symmetries and its one player. It may import `model` and below."""
