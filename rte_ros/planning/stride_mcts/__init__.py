"""MCTS over strides, with costs in seconds. It may import `cost_to_go` and its parent."""
