"""Starts the nodes of a launch file where ROS 2 has no `launch`. It may import `common`."""
