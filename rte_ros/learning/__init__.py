"""Models of what each gait does now, and the memory of episodes."""
