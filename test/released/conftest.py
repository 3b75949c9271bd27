from support.cluster import client  # noqa: F401
from support.ros import ros  # noqa: F401
