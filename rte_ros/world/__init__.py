"""Maps, obstacles and routes. It may import `model` and below."""
