"""Every limit on tilt and clearance, in one place.

Tilts are in radians. A clearance runs from the robot's centre to the nearest obstacle, and is
given in radii of the footprint or in the profile's margins beyond it.
"""

import math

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
OVERTURNED_TILT = math.pi / 2
"""A robot that passes this has fallen, even if it is still moving."""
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
WIDE_MARGIN_RADII = (0.8, 0.6, 0.4)
"""The same for one that keeps tipping. It keeps the widest that leaves a way to the waypoint."""
LURCH_RADII = 0.3
"""How far such a robot may sway towards a wall as it sets off. Its feet hardly move."""
START_RADII = 0.8
"""A robot that stands needs less clearance than one that swings its legs."""
SPRAWL_RADII = 1.5
"""A sprawling robot reaches this far, with its margin."""
CRAMPED_RADII = 1.6
"""Closer than this, the search takes a tip for a likely contact."""
WALL_MARGINS, WALL_MARGINS_AFTER_A_STOP = 0.75, 1.5
"""With less than this gap, only gaits that lead away from the wall are allowed."""
NEAR_MISS_MARGINS = 0.8
"""A robot that tips now and then, and is left with less than this gap, widens its margin."""
ESCAPE_MARGINS = 0.5
"""A robot that keeps tipping escapes once it is this far inside the margin that it keeps."""

STRIDE_TILT_LIMIT = 0.5
"""The guard's default for strides. They rock quickly, and the guard looks ahead by the rate."""
STRIDE_ELITE_TILT = 0.33
"""As the guard sees it. A stride loses score beyond this, which leaves a margin for bumps."""
TRIPOD_TILT_LIMIT = 0.8
"""A quick tripod rocks past the usual limit even when it is sound."""
STRIDE_MARGIN_RADII = 0.085
"""The least gap on a stride's route, in radii of the footprint. It decides what is passable."""
PLANNED_MARGIN_RADII = 0.18
"""The gap that the search over strides keeps when it can, also once the robot has stopped."""
GUARDED_MARGIN_RADII = 0.03
"""The guard stands a striding robot that would come to rest with less than this gap."""
TRIAL_CLEARANCE_RADII = 2.0
"""An unproven stride is tried only this far from any obstacle."""
FALSE_START_RADII = 1.3
"""From closer than this, a walk that the guard ends nearer still counts against its gait."""
STOP_SECONDS = 0.16
"""After `stand`, a striding robot goes on for as far as it would walk in this time."""
PLANNED_STOP_SECONDS = 0.25
"""The same for planning, which also waits for its next decision."""
LURCH_SECONDS = 0.25
"""A leg may fail at any moment and throw the robot aside by its speed times this."""
LURCH_AT_TOP_SPEED_RADII = 0.5
"""The least that is allowed for that. A slow body drifts as far, since it learns by the stride."""
