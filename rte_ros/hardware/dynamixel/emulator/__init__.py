"""A Dynamixel bus in software, which speaks bytes on a pseudo-terminal."""
