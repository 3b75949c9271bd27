from support.cluster import client  # noqa: F401
