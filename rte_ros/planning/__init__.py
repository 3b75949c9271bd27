"""Monte Carlo tree search and its guide."""
