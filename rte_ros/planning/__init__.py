"""Monte Carlo tree search, with one folder a search. It may import `learning` and below."""
