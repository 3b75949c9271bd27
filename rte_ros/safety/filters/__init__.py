"""Action filters: each narrows the gaits that the search may choose. It may import `learning`."""
