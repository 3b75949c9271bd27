"""What each stride does now, learned on the move through the atlas. It may import its parent."""
