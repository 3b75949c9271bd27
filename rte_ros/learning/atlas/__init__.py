"""The outcome model that learns through the atlas. It may import its parent and below."""
