"""The most that a description may hold. docs/own-robot.md states each."""

MAX_BYTES = 4_000_000
"""Of the file, of all its includes together, and of the expanded URDF."""
MAX_LINKS = 500
MAX_SHAPES = 2000
MAX_INCLUDES = 100
MAX_EXPANDED_ELEMENTS = 20_000
MAX_EXPANSION_SECONDS = 20
MAX_EXPANSION_MEMORY = 1_000_000_000
MAX_MESH_BYTES = 200_000_000
"""Of all meshes together. Those past it are left out."""
