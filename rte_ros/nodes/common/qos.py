"""The qualities of service of our topics."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

RELIABLE = QoSProfile(depth=10)
"""Volatile, so that a node that starts later hears nothing old."""

NEWEST = QoSProfile(depth=1)

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

SENSOR = QoSProfile(depth=50, reliability=ReliabilityPolicy.BEST_EFFORT)
"""As a subscriber's, it matches every publisher."""

ANY_MAP = (LATCHED, NEWEST)
"""A latched subscriber is deaf to volatile publishers; a volatile one misses what is latched."""

EVERY_LATCHED = QoSProfile(depth=50, durability=DurabilityPolicy.TRANSIENT_LOCAL)
"""A subscriber's, with room for several publishers' last messages."""

ANY_ESTOP = (EVERY_LATCHED, QoSProfile(depth=50), SENSOR)
