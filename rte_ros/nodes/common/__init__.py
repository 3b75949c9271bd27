"""What two or more nodes share. It imports no node."""
