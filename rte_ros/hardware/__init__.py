"""Real servos, with no ROS inside. It may import `gaits` and below."""
