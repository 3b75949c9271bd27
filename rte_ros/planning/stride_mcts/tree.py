"""The kernels of the search over strides. All costs are in seconds.

A node is a sequence of actions, each held for a fraction of a second. It carries a few particles:
the same samples of the model's error go through every branch, so few are needed to rank them.
The body's velocity follows an action's with a first-order lag.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rte_ros.compiling import inlined, kernel
from rte_ros.geometry import Floats
from rte_ros.model.limits import CRAMPED_RADII
from rte_ros.planning.cost_to_go.field import (
    CostField,
    clearance_at,
    cost_at,
    direction_at,
    goal_gap,
    sin_cos,
)

LAG_SECONDS = 0.12
AHEAD, LEFT, TURN, PENALTY, GAIT = range(5)
"""The columns of a table of actions: the velocity, the extra seconds a second, and the gait."""
SPEED, BEARING, TURN_RATE = range(3)
"""The columns of a table of gaits, straight on: m/s, the direction of travel, and rad/s at most."""
PARTICLES = 4
ROOT_WIDTH, WIDTH = 12, 4
_STEP = 0.1
_STEPS = (2, 3, 4)
"""For which an action is held, at each depth."""
_DEPTH = len(_STEPS)
_EXPLORATION = 0.05
_SWITCH_SECONDS = 0.12
_TURNING = 1.15
"""A turn takes this much longer than it would at the gait's top rate."""
_JERK_SECONDS = 0.012
"""For a change of 1 rad/s, squared: reversing one side's hips at full speed may trip the robot."""
_CRAMPED_TIP = 3.0
_LOST_SECONDS = 100.0

State = tuple[float, float, float, float, float, float]
"""x, y and yaw in the world, then the velocity in the body frame."""
NODE = np.dtype(
    [("states", "f8", (PARTICLES, 6)), ("arrived", "i4", PARTICLES), ("ranked", "i4", ROOT_WIDTH)]
    + [("children", "i4", ROOT_WIDTH), ("paid", "f8"), ("value", "f8")]
    + [(name, "i4") for name in ("action", "gait", "visits", "opened", "width")],
    align=True,
)
"""`paid` is the mean cost of the action that led here, and `value` the least from here on."""


class Problem(NamedTuple):
    """One decision."""

    field: CostField
    actions: Floats
    gaits: Floats
    errors: Floats
    """Shape (PARTICLES, 3): a share of the speed, a drift to the left, and a veer, for each m/s."""
    margin: float
    """The gap to keep between the footprint and an obstacle, at a standstill."""
    lurch_seconds: float
    """The gap grows by the speed times this, since a leg may fail at any moment."""
    stopping_seconds: float
    caution: float
    """What a breach of those gaps costs, as a factor."""


@inlined
def _breach(problem: Problem, x: float, y: float, east: float, north: float, risk: float) -> float:
    """Extra seconds a second, for being here at this velocity and with this penalty for tipping."""
    field, speed = problem.field, math.sqrt(east * east + north * north)
    gap, stop = clearance_at(field, x, y) - field.radius, problem.stopping_seconds
    # A robot that tips beside a wall may fall against it.
    cost = risk * (1 + _CRAMPED_TIP * _cramping(field, gap))
    if gap > problem.margin + speed * stop:
        return cost
    at_rest = min(gap, clearance_at(field, x + east * stop, y + north * stop) - field.radius)
    close = max(0.0, 1 - at_rest / problem.margin)
    quick = max(0.0, speed - max(gap, problem.margin) / problem.lurch_seconds)
    return cost + problem.caution * (8 * quick + 3 * close) + 12 * max(0.0, close - 0.5)


@inlined
def _cramping(field: CostField, gap: float) -> float:
    """1 against a wall, and 0 where a sprawl has space."""
    return max(0.0, 1 - gap / ((CRAMPED_RADII - 1) * field.radius))


@inlined
def _switching(problem: Problem, state: State, old: int, new: int) -> float:
    """A change of gait costs time, and throws the body about for a moment."""
    if old == new:
        return 0.0
    gap = clearance_at(problem.field, state[0], state[1]) - problem.field.radius
    return _SWITCH_SECONDS * (1 + _cramping(problem.field, gap))


@inlined
def _advance(
    problem: Problem, state: State, action: Floats, error: State, steps: int
) -> tuple[State, float, bool]:
    """The state after holding the action, the seconds that it cost, and whether it arrived."""
    (x, y, yaw, ahead, left, turn), field = state, problem.field
    pace = abs(action[AHEAD]) + 0.3 * field.radius * abs(action[TURN])
    aims = (action[AHEAD] * (1 + error[0]), action[LEFT] + pace * error[1])
    aim_turn, follow = action[TURN] + pace * error[2], 1 - math.exp(-_STEP / LAG_SECONDS)
    mean, cost, gap = 1 - follow * LAG_SECONDS / _STEP, 0.0, goal_gap(field, x, y)
    cost += _JERK_SECONDS * (action[TURN] - turn) ** 2
    for _ in range(steps):
        forward, sideways = ahead + mean * (aims[0] - ahead), left + mean * (aims[1] - left)
        turned = (turn + mean * (aim_turn - turn)) * _STEP
        sin, cos = sin_cos(yaw + turned / 2)
        x += (cos * forward - sin * sideways) * _STEP
        y += (sin * forward + cos * sideways) * _STEP
        ahead, left = ahead + follow * (aims[0] - ahead), left + follow * (aims[1] - left)
        yaw, turn = yaw + turned, turn + follow * (aim_turn - turn)
        east, north = cos * ahead - sin * left, sin * ahead + cos * left
        rate = 1 + _breach(problem, x, y, east, north, action[PENALTY])
        before, gap = gap, goal_gap(field, x, y)
        if gap <= 0.0:
            # It must also come to rest within the tolerance, and gently.
            stop = problem.stopping_seconds
            beyond = max(0.0, goal_gap(field, x + east * stop, y + north * stop))
            cost += _STEP * (min(1.0, before / (before - gap + 1e-9)) + 3 * (rate - 1))
            cost += 2 * beyond + 0.1 * (east * east + north * north)
            return (x, y, yaw, ahead, left, turn), cost, True
        cost += _STEP * rate
    return (x, y, yaw, ahead, left, turn), cost, False


@inlined
def seconds_to_go(problem: Problem, state: State, gait: int) -> float:
    """An estimate: the way at the better gait's speed, with the turn and the lag that it needs."""
    (x, y, yaw, ahead, left, turn), field = state, problem.field
    way = cost_at(field, x, y)
    if not way < math.inf:
        return _LOST_SECONDS + goal_gap(field, x, y)
    east, north = direction_at(field, x, y)
    sin, cos = sin_cos(yaw)
    along = (cos * ahead - sin * left) * east + (sin * ahead + cos * left) * north
    bearing, least = math.atan2(north, east) - yaw - turn * LAG_SECONDS, math.inf
    for index in range(len(problem.gaits)):
        row = problem.gaits[index]
        off = bearing - row[BEARING]
        off -= math.tau * math.floor(off / math.tau + 0.5)
        seconds = (way - along * LAG_SECONDS) / row[SPEED] + _SWITCH_SECONDS * (index != gait)
        least = min(
            least, seconds + _TURNING * (math.sqrt(off * off + 0.04) - 0.2) / row[TURN_RATE]
        )
    return least + LAG_SECONDS + 0.1


@inlined
def _state(row: Floats) -> State:
    return row[0], row[1], row[2], row[3], row[4], row[5]


@kernel
def _rank(problem: Problem, node: np.void, depth: int, costs: Floats) -> None:
    """Order the node's most promising actions, by one step of the model with no error."""
    states, ranked, sums = node["states"], node["ranked"], costs[:6]
    sums[:], going = 0.0, 0
    for particle in range(PARTICLES):
        if not node["arrived"][particle]:
            going += 1
            for column in range(6):
                sums[column] += (states[particle, column] - sums[column]) / going
    state, exact = _state(sums), (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    width, count = WIDTH if depth else ROOT_WIDTH, 0
    for index in range(len(problem.actions)):
        action = problem.actions[index]
        gait = int(action[GAIT])
        # Held for longer than at the root, where the lag would hide the difference.
        end, cost, arrived = _advance(problem, state, action, exact, max(3, _STEPS[depth]))
        cost += _switching(problem, state, node["gait"], gait)
        cost += 0.0 if arrived else seconds_to_go(problem, end, gait)
        if count == width and cost >= costs[count - 1]:
            continue
        count = min(count + 1, width)
        place = count - 1
        while place and costs[place - 1] > cost:
            costs[place], ranked[place] = costs[place - 1], ranked[place - 1]
            place -= 1
        costs[place], ranked[place] = cost, index
    node["width"] = count


@kernel
def _open(problem: Problem, node: np.void, child: np.void, depth: int) -> None:
    """Send every particle through the node's next action."""
    index = node["ranked"][node["opened"]]
    action, paid, value = problem.actions[index], 0.0, 0.0
    gait = int(action[GAIT])
    for particle in range(PARTICLES):
        arrived = bool(node["arrived"][particle])
        if not arrived:
            a, b, c = problem.errors[particle]
            state, error = _state(node["states"][particle]), (a, b, c, 0.0, 0.0, 0.0)
            end, cost, arrived = _advance(problem, state, action, error, _STEPS[depth])
            paid += cost + _switching(problem, state, node["gait"], gait)
            value += 0.0 if arrived else seconds_to_go(problem, end, gait)
            for column in range(6):
                child["states"][particle, column] = end[column]
        child["arrived"][particle] = arrived
    child["paid"], child["value"] = paid / PARTICLES, value / PARTICLES
    child["action"], child["gait"] = index, gait
    child["visits"] = child["opened"] = child["width"] = 0


@kernel
def grow(
    problem: Problem,
    nodes: NDArray[np.void],
    iterations: int,
    path: NDArray[np.int64],
    costs: Floats,
) -> None:
    """Each iteration selects by the lowest confidence bound, widens the tree progressively, rolls
    out the most promising actions to the full depth, and backs up the least cost."""
    used = 1
    for _ in range(iterations):
        depth, path[0] = 0, 0
        while depth < _DEPTH and (depth == 0 or nodes[path[depth]]["value"] > 0.0):
            node = nodes[path[depth]]
            if node["width"] == 0:
                _rank(problem, node, depth, costs)
            widening = (1.5 if depth else 2.5) * math.sqrt(node["visits"] + 0.1)
            if node["opened"] < min(node["width"], widening):
                _open(problem, node, nodes[used], depth)
                chosen = node["children"][node["opened"]] = used
                used += 1
                node["opened"] += 1
            else:
                chosen, lowest = 0, math.inf
                boldness = _EXPLORATION * math.sqrt(math.log(node["visits"] + 1.0))
                for index in node["children"][: node["opened"]]:
                    child = nodes[index]
                    bound = child["paid"] + child["value"] - boldness / math.sqrt(child["visits"])
                    if bound < lowest or not chosen:
                        chosen, lowest = index, bound
            depth += 1
            path[depth] = chosen
        nodes[path[depth]]["visits"] += 1
        for level in range(depth - 1, -1, -1):
            node, least = nodes[path[level]], math.inf
            for index in node["children"][: node["opened"]]:
                least = min(least, nodes[index]["paid"] + nodes[index]["value"])
            node["value"] = least
            node["visits"] += 1


def best_action(problem: Problem, state: State, gait: int, iterations: int) -> int:
    """The row of `problem.actions` to begin with, for a robot in this state and gait."""
    nodes = np.zeros(1 + iterations * _DEPTH, NODE)
    nodes["states"][0], nodes["gait"][0] = state, gait
    grow(problem, nodes, iterations, np.zeros(_DEPTH + 1, np.int64), np.zeros(ROOT_WIDTH))
    children = nodes[nodes["children"][0, : nodes["opened"][0]]]
    return int(children["action"][np.argmin(children["paid"] + children["value"])])
