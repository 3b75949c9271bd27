"""ROS in, ROS out, with one folder a node. It may import `methods` and below."""
