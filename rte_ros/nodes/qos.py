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

ANY_ESTOP = (QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL), RELIABLE, SENSOR)
