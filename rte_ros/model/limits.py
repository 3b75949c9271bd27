"""Every limit on tilt and clearance, in one place.

Tilts are in radians. A clearance runs from the robot's centre to the nearest obstacle, and is
given in radii of the footprint or in the profile's margins beyond it.
"""

TILT_LIMIT = 0.42
"""The guard's default. From here a crouch still catches a hexapod that lacks a corner leg."""
TILT_BEYOND_REST = 0.15
"""A robot that leans even when it stands may always tilt this much further."""
TOPPLING_TILT = 0.18
"""Beyond the guard's limit. A body that is about to pass this needs a sprawl."""
LAST_RESORT_TILT = 0.6
"""From here the robot sprawls even beside a wall."""
FALLEN_TILT = 1.1
"""A robot that rests at more than this cannot stand again."""
ELITE_TILT = 0.3
"""The most that a gait of the paper's repertoire may tilt the intact robot."""
DAMAGED_ELITE_TILT = 0.36
"""The same for a gait evolved for damage, on the damaged robot."""
SURROGATE_ELITE_TILT = 0.31
"""The same again in the surrogate simulator, which needs a margin."""
FOREIGN_TILT = 0.35
"""In the surrogate, for gaits made elsewhere. It stands for the guard's, which looks ahead."""

MARGIN_RADII = 0.2
"""The default gap between a hexapod's footprint and an obstacle."""
START_RADII = 0.8
"""A robot that stands needs less clearance than one that swings its legs."""
SPRAWL_RADII = 1.5
"""A sprawling robot reaches this far, with its margin."""
CRAMPED_RADII = 1.6
"""Closer than this, the search takes a tip for a likely contact."""
WALL_MARGINS, WALL_MARGINS_AFTER_A_STOP = 0.75, 1.5
"""With less than this gap, only gaits that lead away from the wall are allowed."""
