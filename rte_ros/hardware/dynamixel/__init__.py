"""The Dynamixel bus, its tables and its driver. It may import `gaits` and below."""
