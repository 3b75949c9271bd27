"""RTE on the move, and the tripod baseline. It may import its parent."""
