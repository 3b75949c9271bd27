"""The Dynamixel bus, its tables and its emulator."""
