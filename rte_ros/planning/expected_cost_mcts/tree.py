"""The kernels of the search for the fewest episodes. All costs are in episodes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rte_ros.compiling import inlined, kernel
from rte_ros.geometry import Floats
from rte_ros.model.limits import CRAMPED_RADII
from rte_ros.planning.cost_to_go.field import (
    BLOCKED,
    REACHED,
    CostField,
    clearance_at,
    cost_at,
    direction_at,
    goal_gap,
    sin_cos,
    sweep,
)
from rte_ros.planning.expected_cost_mcts.heading import BEARINGS, TIP_COST
from rte_ros.planning.search import RISK, SPREAD_X, SPREAD_Y, SPREAD_YAW, YAW, X, Y

ROOT_WIDTH, WIDTH = 48, 6
"""The most moves that are tried from the root, and from any other state."""
FIRST_OUTCOMES, ROOT_OUTCOMES, OUTCOMES = 4, 32, 8
_DEPTH = 3
_EXPLORATION = 0.25
_GUARD_COST = 1.5
"""Of being stopped before an obstacle: the way out from there is slow, and may touch it."""
_CONTACT_COST = 12.0
"""Of the same with no margin left at all."""
_CRAMPED_COST = 0.6
"""Of ending an episode at the guard's limit. It fades within half a radius."""
_LOST_COST = 50.0

STATE = np.dtype(
    [(name, "f8") for name in ("x", "y", "yaw", "clearance", "penalty", "estimate", "cost")]
    + [(name, "i4") for name in ("visits", "first_branch", "branches", "opened")],
    align=True,
)
"""`penalty` was paid on the way here. The cost to go is `estimate` at first, and then `cost`."""
BRANCH = np.dtype(
    [("cost", "f8")] + [(name, "i4") for name in ("move", "visits", "first_state", "outcomes")],
    align=True,
)


class Problem(NamedTuple):
    """All that one decision's kernels read. `stride` and `turning` are those of `Pace`."""

    field: CostField
    moves: Floats
    """The first `later_moves` are for the states below the root, and the rest for the root."""
    later_moves: int
    draws: Floats
    """Shape (ROOT_OUTCOMES, 3). Every move meets the same noise, so few draws rank them well."""
    stride: float
    turning: Floats
    rim: float
    """How far the true tolerance lies beyond the field's, which is what the search aims for."""


class Tree(NamedTuple):
    """Arrays of `STATE` and `BRANCH`. `path`, shape (depth, 2), holds one iteration's pairs."""

    states: NDArray[np.void]
    branches: NDArray[np.void]
    used: NDArray[np.int64]
    """States, then branches."""
    path: NDArray[np.int64]


def new_tree(iterations: int) -> Tree:
    """Only the part that is used takes memory."""
    return Tree(
        np.empty(1 + ROOT_WIDTH * ROOT_OUTCOMES + iterations * OUTCOMES, STATE),
        np.empty(ROOT_WIDTH + iterations * WIDTH, BRANCH),
        np.zeros(2, np.int64),
        np.zeros((_DEPTH, 2), np.int64),
    )


@kernel
def episodes_to_go(problem: Problem, x: float, y: float, yaw: float) -> float:
    """The estimate h at a pose in the world frame: cost-to-go / stride + turning(bearing)."""
    field = problem.field
    gap = goal_gap(field, x, y)
    if gap < problem.rim:
        return max(0.0, gap / problem.rim) * 0.6
    way = cost_at(field, x, y)
    if not way < math.inf:
        return _LOST_COST + gap / problem.stride
    east, north = direction_at(field, x, y)
    bearing = (math.atan2(north, east) - yaw) * (BEARINGS / math.tau) + 16 * BEARINGS
    below = int(bearing)
    low, high = problem.turning[below % BEARINGS], problem.turning[(below + 1) % BEARINGS]
    strides = way / problem.stride
    # The last episode counts whole, however little of it is needed.
    return max(1.0 + 0.3 * strides, 0.6 + strides) + low + (bearing - below) * (high - low)


@inlined
def _walk(
    problem: Problem, state: np.void, move: Floats, a: float, b: float, c: float
) -> tuple[float, float, float, float, float, float]:
    """A move's end under the noise sample (a, b, c): x, y, yaw, clearance, penalty, estimate."""
    sin, cos = sin_cos(state["yaw"])
    # A robot that turns more than expected also ends up farther to that side.
    swing = 0.6 * c * math.copysign(1.0, move[X]) + 0.8 * b
    ahead, left = move[X] + a * move[SPREAD_X], move[Y] + swing * move[SPREAD_Y]
    turn = move[YAW] + c * move[SPREAD_YAW]
    east, north = cos * ahead - sin * left, sin * ahead + cos * left
    field, x, y = problem.field, state["x"], state["y"]
    ending, share, clearance = sweep(field, x, y, east, north, turn, state["clearance"])
    if ending == REACHED:
        return x, y, 0.0, clearance, 0.0, 0.0
    penalty = 0.0
    if ending == BLOCKED:
        tightness = (field.keep - state["clearance"]) / (field.keep - field.radius) + 0.5
        penalty = _GUARD_COST + _CONTACT_COST * min(1.0, max(0.0, tightness / 1.5))
        length = math.sqrt(east * east + north * north) + 1e-12
        share = max(0.0, share - field.stride / length)
        sin, cos = sin_cos((share - 1) * turn / 2)
        east, north = share * (cos * east - sin * north), share * (sin * east + cos * north)
        clearance = clearance_at(field, x + east, y + north)
    penalty += _CRAMPED_COST * max(0.0, 1 - (clearance - field.keep) / (field.radius / 2))
    x, y, yaw = x + east, y + north, state["yaw"] + share * turn
    return x, y, yaw, clearance, penalty, episodes_to_go(problem, x, y, yaw)


@inlined
def _with_risk(problem: Problem, move: Floats, state: np.void, cost: float) -> float:
    """A robot that tips beside a wall may fall against it."""
    cramped = state["clearance"] < CRAMPED_RADII * problem.field.radius
    return 1.0 + cost + move[RISK] * (TIP_COST + cramped * _CONTACT_COST + state["estimate"] - cost)


@inlined
def _place(state: np.void, end: tuple[float, float, float, float, float, float]) -> None:
    state["x"], state["y"], state["yaw"] = end[:3]
    state["clearance"], state["penalty"], state["estimate"] = end[3:]
    state["cost"], state["visits"], state["branches"], state["opened"] = end[5], 0, 0, 0


@kernel
def plant(tree: Tree, problem: Problem, x: float, y: float, yaw: float) -> None:
    """Empty the tree, and put its root at this pose in the world frame."""
    estimate = max(1.0, episodes_to_go(problem, x, y, yaw))
    _place(tree.states[0], (x, y, yaw, clearance_at(problem.field, x, y), 0.0, estimate))
    tree.used[0], tree.used[1] = 1, 0


@kernel
def _rank(tree: Tree, problem: Problem, index: int) -> None:
    """Give a state its most promising moves, best first."""
    state, branches, first = tree.states[index], tree.branches, tree.used[1]
    at_root = index == 0
    width, count = ROOT_WIDTH if at_root else WIDTH, 0
    for row in (
        range(problem.later_moves, len(problem.moves)) if at_root else range(problem.later_moves)
    ):
        move = problem.moves[row]
        end = _walk(problem, state, move, 0.0, 0.0, 0.0)
        cost = end[4] + end[5] + 0.5 * (move[SPREAD_X] + move[SPREAD_Y]) / problem.stride
        if at_root:
            for noise in (-1.0, 1.0):
                end = _walk(problem, state, move, 0.0, noise, noise)
                cost += end[4] + end[5]
            cost /= 3
        cost = _with_risk(problem, move, state, cost)
        if count == width and cost >= branches[first + count - 1]["cost"]:
            continue
        count = min(count + 1, width)
        place = first + count - 1
        while place > first and branches[place - 1]["cost"] > cost:
            branches[place]["cost"] = branches[place - 1]["cost"]
            branches[place]["move"] = branches[place - 1]["move"]
            place -= 1
        branches[place]["cost"], branches[place]["move"] = cost, row
    state["first_branch"], state["branches"] = first, count
    tree.used[1] += count


@inlined
def _draw(tree: Tree, problem: Problem, state: np.void, branch: np.void, count: int) -> None:
    for draw in range(branch["outcomes"], branch["outcomes"] + count):
        noise = problem.draws[draw]
        end = _walk(problem, state, problem.moves[branch["move"]], noise[0], noise[1], noise[2])
        _place(tree.states[branch["first_state"] + draw], end)
    branch["outcomes"] += count


@inlined
def _select(tree: Tree, state: np.void) -> int:
    """The lowest confidence bound."""
    best, lowest = 0, math.inf
    weight = _EXPLORATION * math.sqrt(math.log(state["visits"] + 1.0))
    for index in range(state["first_branch"], state["first_branch"] + state["opened"]):
        bound = tree.branches[index]["cost"] - weight / math.sqrt(tree.branches[index]["visits"])
        if bound < lowest:
            best, lowest = index, bound
    return best


@inlined
def _back_up(tree: Tree, problem: Problem, index: int, branch: np.void) -> None:
    """The mean over a move's outcomes, and the least over a state's moves."""
    state, total = tree.states[index], 0.0
    for outcome in range(branch["first_state"], branch["first_state"] + branch["outcomes"]):
        total += tree.states[outcome]["penalty"] + tree.states[outcome]["cost"]
    move = problem.moves[branch["move"]]
    branch["cost"] = _with_risk(problem, move, state, total / branch["outcomes"])
    branch["visits"] += 1
    state["visits"] += 1
    least = math.inf
    for other in range(state["first_branch"], state["first_branch"] + state["opened"]):
        least = min(least, tree.branches[other]["cost"])
    state["cost"] = least + (state["estimate"] - least) / (1 + state["visits"])


@kernel
def grow(tree: Tree, problem: Problem, iterations: int) -> None:
    """Each iteration opens a move or draws outcomes, by progressive widening, and backs up."""
    for _ in range(iterations):
        index, depth = 0, 0
        while index >= 0 and depth < _DEPTH:
            state = tree.states[index]
            if state["branches"] == 0:
                _rank(tree, problem, index)
            most_outcomes = ROOT_OUTCOMES if index == 0 else OUTCOMES
            widening = (3.0 if index == 0 else 1.0) * math.sqrt(state["visits"] + 1.0)
            if state["opened"] < min(state["branches"], widening):
                chosen = state["first_branch"] + state["opened"]
                branch = tree.branches[chosen]
                branch["visits"], branch["outcomes"], branch["first_state"] = 0, 0, tree.used[0]
                tree.used[0] += most_outcomes
                state["opened"] += 1
            else:
                chosen = _select(tree, state)
                branch = tree.branches[chosen]
            tree.path[depth, 0], tree.path[depth, 1] = index, chosen
            depth, index = depth + 1, -1
            if branch["outcomes"] < most_outcomes:
                count = 2 * FIRST_OUTCOMES if depth == 1 else FIRST_OUTCOMES
                _draw(tree, problem, state, branch, count)
                break
            for outcome in range(branch["first_state"], branch["first_state"] + most_outcomes):
                child = tree.states[outcome]
                if child["estimate"] >= 1 and (
                    index < 0 or child["visits"] < tree.states[index]["visits"]
                ):
                    index = outcome
        for level in range(depth - 1, -1, -1):
            _back_up(tree, problem, tree.path[level, 0], tree.branches[tree.path[level, 1]])
