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
    """The clearance and the cost-to-go on one lattice, shape (rows, columns), in metres."""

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
    """The robot fits at a node from this clearance on: `keep` then holds between nodes, too."""
    slack: float
    """How much closer a robot that is already too close may come, on its way out."""
    stride: float
    """The shortest step between two checks along an arc."""
    whole_episodes: bool
    """Whether the robot walks on through the goal disc, so that only an arc's end can reach it."""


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
def _locate(field: CostField, x: float, y: float) -> tuple[int, int, float, float]:
    """The lattice square's row and column, and how far up and across it the point lies."""
    east, north = (x - field.origin_x) * field.per_step, (y - field.origin_y) * field.per_step
    across, up = field.cos * east + field.sin * north, field.cos * north - field.sin * east
    rows, columns = field.cost.shape
    # Written so that NaN lands on the edge, which is blocked.
    across = min(across, columns - 1.000001) if across > 0.0 else 0.0
    up = min(up, rows - 1.000001) if up > 0.0 else 0.0
    return int(up), int(across), up - int(up), across - int(across)


@inlined
def _blend(nodes: Lattice, row: int, column: int, up: float, across: float) -> float:
    low = nodes[row, column] + across * (nodes[row, column + 1] - nodes[row, column])
    high = nodes[row + 1, column] + across * (nodes[row + 1, column + 1] - nodes[row + 1, column])
    return low + up * (high - low)


@inlined
def _node_at(field: CostField, x: float, y: float) -> tuple[int, int]:
    """The nearest node, or if that is at a wall, the clearest of the four around."""
    row, column, up, across = _locate(field, x, y)
    best_row, best_column = row + int(up > 0.5), column + int(across > 0.5)
    if field.clearance[best_row, best_column] <= field.step / 2:
        for i in range(row, row + 2):
            for j in range(column, column + 2):
                if field.clearance[i, j] > field.clearance[best_row, best_column]:
                    best_row, best_column = i, j
    return best_row, best_column


@inlined
def clearance_at(field: CostField, x: float, y: float) -> float:
    """Metres from (x, y) to the nearest obstacle, interpolated between the nodes."""
    row, column, up, across = _locate(field, x, y)
    return _blend(field.clearance, row, column, up, across)


@inlined
def goal_gap(field: CostField, x: float, y: float) -> float:
    """The straight distance to the goal disc; negative inside."""
    return math.sqrt((x - field.goal_x) ** 2 + (y - field.goal_y) ** 2) - field.tolerance


@inlined
def cost_at(field: CostField, x: float, y: float) -> float:
    """0 in the goal disc; infinite in obstacles and where the goal is cut off."""
    if goal_gap(field, x, y) <= 0.0:
        return 0.0
    row, column, up, across = _locate(field, x, y)
    cost = _blend(field.cost, row, column, up, across)
    if cost < math.inf:
        return cost
    if _blend(field.clearance, row, column, up, across) < field.step / 1000:
        return math.inf
    row, column = _node_at(field, x, y)
    return field.cost[row, column] * 1.0


@inlined
def _fall(field: CostField, row: int, column: int, up: int, across: int) -> float:
    """How much the cost falls to one neighbour. No way leads into a tight or a tighter place."""
    clearance = field.clearance[row, column]
    least = field.fit if clearance >= field.fit else min(field.radius, clearance - field.step / 2)
    if field.clearance[row + up, column + across] < least:
        return 0.0
    return max(field.cost[row, column] - field.cost[row + up, column + across], 0.0)


@inlined
def direction_at(field: CostField, x: float, y: float) -> tuple[float, float]:
    """The unit vector along the way; straight at the goal where there is no way, or none left."""
    row, column = _node_at(field, x, y)
    east, north = field.goal_x - x, field.goal_y - y
    if field.cost[row, column] < math.inf:
        right, left = _fall(field, row, column, 0, 1), _fall(field, row, column, 0, -1)
        above, under = _fall(field, row, column, 1, 0), _fall(field, row, column, -1, 0)
        across, up = right if right > left else -left, above if above > under else -under
        # Two falls do not prove that the diagonal between them falls: a way could circle there.
        if _fall(field, row, column, 1 if up > 0.0 else -1, 1 if across > 0.0 else -1) == 0.0:
            across, up = (across, 0.0) if abs(across) > abs(up) else (0.0, up)
        if across != 0.0 or up != 0.0:
            east, north = (
                field.cos * across - field.sin * up,
                field.sin * across + field.cos * up,
            )
    scale = 1.0 / math.sqrt(east * east + north * north + 1e-30)
    return east * scale, north * scale


@kernel
def sweep(
    field: CostField, x: float, y: float, east: float, north: float, turn: float, clearance: float
) -> tuple[int, float, float]:
    """Follow the arc (as `geometry.along_arc`) from (x, y) to (x + east, y + north).

    `turn` is the change of yaw, and `clearance` is `clearance_at(field, x, y)`. Gives whichever of
    REACHED and BLOCKED comes first, or CLEAR; then the share of the arc walked, and the clearance
    there. Each step is as long as the distances to the obstacles and to the goal prove safe.
    """
    half = turn / 2 if abs(turn) > 1e-6 else 5e-7
    sin, cos = sin_cos(half)
    ratio = 1.0 / max(sin / half, 0.2)
    per_length = 1.0 / (math.sqrt(east * east + north * north) * ratio + 1e-12)
    # The point at angle a = share * half is (x, y) + lever * sin(a) * exp(i a).
    lever_x = (east * cos + north * sin) * ratio / half
    lever_y = (north * cos - east * sin) * ratio / half
    least = min(field.keep, clearance - field.slack)
    share, gap = 0.0, goal_gap(field, x, y)
    while True:
        free = clearance - least if field.whole_episodes else min(clearance - least, gap)
        safe = max(free, field.stride) * per_length
        share = min(1.0, share + max(safe, 1 / _MOST_CHECKS))
        sin, cos = sin_cos(share * half)
        here_x = x + sin * (lever_x * cos - lever_y * sin)
        here_y = y + sin * (lever_x * sin + lever_y * cos)
        clearance, gap = clearance_at(field, here_x, here_y), goal_gap(field, here_x, here_y)
        if clearance < least or clearance <= 0.0:
            return BLOCKED, share, clearance
        if gap <= 0.0 and not (field.whole_episodes and share < 1.0):
            return REACHED, share, clearance
        if not share < 1.0:
            return CLEAR, 1.0, clearance
        # Clearance that was gained on the way out is not given up again.
        least = max(least, min(field.keep, clearance - field.slack))
