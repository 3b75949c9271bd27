"""What the robots are: the gait, its player, the body and its faults."""
