"""The paper's MCTS, with double progressive widening. It may import `cost_to_go` and below."""
