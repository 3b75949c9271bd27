"""MCTS for the fewest expected episodes. It may import `cost_to_go` and below."""
