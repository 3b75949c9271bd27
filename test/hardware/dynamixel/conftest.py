from support.servos import bench  # noqa: F401
