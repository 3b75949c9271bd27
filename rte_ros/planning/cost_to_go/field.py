"""One waypoint's fields, and the questions that kernels ask of them. All in the world frame."""

import math
from typing import NamedTuple

from rte_ros.compiling import inlined, kernel
from rte_ros.world.distances import Lattice

CLEAR, REACHED, BLOCKED = 0, 1, 2
"""How a swept arc ends."""
_MOST_CHECKS = 1024
"""Along one arc, so that a sweep ends however long a faulty model says the arc is."""


class CostField(NamedTuple):
    clearance: Lattice
    cost: Lattice
    """The length of the way to the goal disc, counted up to double near walls; or infinite."""
    origin_x: float
    origin_y: float
    cos: float
    """Of the lattice's yaw."""
    sin: float
    step: float
    """Between nodes."""
    per_step: float
    goal_x: float
    goal_y: float
    tolerance: float
    radius: float
    keep: float
    """The clearance that the robot's centre keeps: its radius and its margin."""
    fit: float
    """A node has room from this clearance on: `keep` then holds between nodes, too."""
    slack: float
    """How much closer a robot that is already too close may come, on its way out."""
    stride: float
    """The shortest step between two checks along an arc."""


@inlined
def sin_cos(angle: float) -> tuple[float, float]:
    """To 1e-6, and several times quicker than the library's."""
    half_turns = math.floor(angle * (1 / math.pi) + 0.5)
    x = angle - half_turns * math.pi
    x2 = x * x
    x4 = x2 * x2
    sin = 1 - x2 / 6 + x4 * (1 / 120 - x2 / 5040 + x4 * (1 / 362880 - x2 / 39916800))
    cos = 1 - x2 / 2 + x4 * (1 / 24 - x2 / 720 + x4 * (1 / 40320 - x2 / 3628800))
    sign = 1 - 2 * (half_turns & 1)
    return sign * x * sin, sign * cos


@inlined
def _locate(course: CostField, x: float, y: float) -> tuple[int, int, float, float]:
    """The lattice square's row and column, and how far up and across it the point lies."""
    east, north = (x - course.origin_x) * course.per_step, (y - course.origin_y) * course.per_step
    across, up = course.cos * east + course.sin * north, course.cos * north - course.sin * east
    rows, columns = course.cost.shape
    # Written so that NaN lands on the edge, which is blocked.
    across = min(across, columns - 1.000001) if across > 0.0 else 0.0
    up = min(up, rows - 1.000001) if up > 0.0 else 0.0
    return int(up), int(across), up - int(up), across - int(across)


@inlined
def _blend(field: Lattice, row: int, column: int, up: float, across: float) -> float:
    low = field[row, column] + across * (field[row, column + 1] - field[row, column])
    high = field[row + 1, column] + across * (field[row + 1, column + 1] - field[row + 1, column])
    return low + up * (high - low)


@inlined
def _node_at(course: CostField, x: float, y: float) -> tuple[int, int]:
    """The nearest node, or if that is at a wall, the roomiest of the four around."""
    row, column, up, across = _locate(course, x, y)
    best_row, best_column = row + int(up > 0.5), column + int(across > 0.5)
    if course.clearance[best_row, best_column] <= course.step / 2:
        for i in range(row, row + 2):
            for j in range(column, column + 2):
                if course.clearance[i, j] > course.clearance[best_row, best_column]:
                    best_row, best_column = i, j
    return best_row, best_column


@inlined
def clearance_at(course: CostField, x: float, y: float) -> float:
    row, column, up, across = _locate(course, x, y)
    return _blend(course.clearance, row, column, up, across)


@inlined
def goal_gap(course: CostField, x: float, y: float) -> float:
    """The straight distance to the goal disc; negative inside."""
    return math.sqrt((x - course.goal_x) ** 2 + (y - course.goal_y) ** 2) - course.tolerance


@inlined
def cost_at(course: CostField, x: float, y: float) -> float:
    """0 in the goal disc; infinite in obstacles and where the goal is cut off."""
    if goal_gap(course, x, y) <= 0.0:
        return 0.0
    row, column, up, across = _locate(course, x, y)
    cost = _blend(course.cost, row, column, up, across)
    if cost < math.inf:
        return cost
    if _blend(course.clearance, row, column, up, across) < course.step / 1000:
        return math.inf
    row, column = _node_at(course, x, y)
    return course.cost[row, column] * 1.0


@inlined
def _fall(course: CostField, row: int, column: int, up: int, across: int) -> float:
    """How much the cost falls to one neighbour. No way leads into a tight or a tighter place."""
    room = course.clearance[row, column]
    least = course.fit if room >= course.fit else min(course.radius, room - course.step / 2)
    if course.clearance[row + up, column + across] < least:
        return 0.0
    return max(course.cost[row, column] - course.cost[row + up, column + across], 0.0)


@inlined
def direction_at(course: CostField, x: float, y: float) -> tuple[float, float]:
    """The unit vector along the way; straight at the goal where there is no way, or none left."""
    row, column = _node_at(course, x, y)
    east, north = course.goal_x - x, course.goal_y - y
    if course.cost[row, column] < math.inf:
        right, left = _fall(course, row, column, 0, 1), _fall(course, row, column, 0, -1)
        above, under = _fall(course, row, column, 1, 0), _fall(course, row, column, -1, 0)
        across, up = right if right > left else -left, above if above > under else -under
        # Two falls do not prove that the diagonal between them falls: a way could circle there.
        if _fall(course, row, column, 1 if up > 0.0 else -1, 1 if across > 0.0 else -1) == 0.0:
            across, up = (across, 0.0) if abs(across) > abs(up) else (0.0, up)
        if across != 0.0 or up != 0.0:
            east, north = (
                course.cos * across - course.sin * up,
                course.sin * across + course.cos * up,
            )
    scale = 1.0 / math.sqrt(east * east + north * north + 1e-30)
    return east * scale, north * scale


@kernel
def sweep(
    course: CostField, x: float, y: float, east: float, north: float, turn: float, room: float
) -> tuple[int, float, float]:
    """Follow the arc (as `geometry.along_arc`) from (x, y) to (x + east, y + north).

    `turn` is the change of yaw, and `room` is `clearance_at(course, x, y)`. Gives whichever of
    REACHED and BLOCKED comes first, or CLEAR; then the share of the arc walked, and the room there.
    Each step is as long as the distances to the obstacles and to the goal prove safe.
    """
    half = turn / 2 if abs(turn) > 1e-6 else 5e-7
    sin, cos = sin_cos(half)
    ratio = 1.0 / max(sin / half, 0.2)
    per_length = 1.0 / (math.sqrt(east * east + north * north) * ratio + 1e-12)
    # The point at angle a = share * half is (x, y) + lever * sin(a) * exp(i a).
    lever_x = (east * cos + north * sin) * ratio / half
    lever_y = (north * cos - east * sin) * ratio / half
    least = min(course.keep, room - course.slack)
    share, gap = 0.0, goal_gap(course, x, y)
    while True:
        safe = max(min(room - least, gap), course.stride) * per_length
        share = min(1.0, share + max(safe, 1 / _MOST_CHECKS))
        sin, cos = sin_cos(share * half)
        here_x = x + sin * (lever_x * cos - lever_y * sin)
        here_y = y + sin * (lever_x * sin + lever_y * cos)
        room, gap = clearance_at(course, here_x, here_y), goal_gap(course, here_x, here_y)
        if room < least or room <= 0.0:
            return BLOCKED, share, room
        if gap <= 0.0:
            return REACHED, share, room
        if not share < 1.0:
            return CLEAR, 1.0, room
        # Room that was gained on the way out is not given up again.
        least = max(least, min(course.keep, room - course.slack))
