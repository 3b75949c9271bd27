"""Pictures. It may import `world`, `repertoire` and below."""
