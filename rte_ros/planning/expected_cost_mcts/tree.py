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

X, Y, YAW, SPREAD_X, SPREAD_Y, SPREAD_YAW, RISK = range(7)
"""The columns of a table of moves."""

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
    [(name, "f8") for name in ("x", "y", "yaw", "room", "toll", "guess", "cost")]
    + [(name, "i4") for name in ("visits", "first_branch", "branches", "opened")],
    align=True,
)
"""`toll` was paid on the way here, `guess` is the cost-to-go unsearched, and `cost` searched."""
BRANCH = np.dtype(
    [("cost", "f8")] + [(name, "i4") for name in ("move", "visits", "first_state", "outcomes")],
    align=True,
)


class Problem(NamedTuple):
    course: CostField
    moves: Floats
    """The first `later_moves` are for the states below the root, and the rest for the root."""
    later_moves: int
    draws: Floats
    """Shape (ROOT_OUTCOMES, 3). Every move meets the same luck, so few draws rank them well."""
    stride: float
    turning: Floats
    radius: float
    rim: float
    """How far the true tolerance lies beyond the course's, which is what the search aims for."""


class Tree(NamedTuple):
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
    course = problem.course
    gap = goal_gap(course, x, y)
    if gap < problem.rim:
        return max(0.0, gap / problem.rim) * 0.6
    way = cost_at(course, x, y)
    if not way < math.inf:
        return _LOST_COST + gap / problem.stride
    east, north = direction_at(course, x, y)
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
    """Where a move with the luck (a, b, c) ends: x, y, yaw, room, toll and cost-to-go."""
    sin, cos = sin_cos(state["yaw"])
    # A robot that turns more than expected also ends up farther to that side.
    swing = 0.6 * c * math.copysign(1.0, move[X]) + 0.8 * b
    ahead, left = move[X] + a * move[SPREAD_X], move[Y] + swing * move[SPREAD_Y]
    turn = move[YAW] + c * move[SPREAD_YAW]
    east, north = cos * ahead - sin * left, sin * ahead + cos * left
    course, x, y = problem.course, state["x"], state["y"]
    ending, share, room = sweep(course, x, y, east, north, turn, state["room"])
    if ending == REACHED:
        return x, y, 0.0, room, 0.0, 0.0
    toll = 0.0
    if ending == BLOCKED:
        tightness = (course.keep - state["room"]) / (course.keep - problem.radius) + 0.5
        toll = _GUARD_COST + _CONTACT_COST * min(1.0, max(0.0, tightness / 1.5))
        length = math.sqrt(east * east + north * north) + 1e-12
        share = max(0.0, share - course.stride / length)
        sin, cos = sin_cos((share - 1) * turn / 2)
        east, north = share * (cos * east - sin * north), share * (sin * east + cos * north)
        room = clearance_at(course, x + east, y + north)
    toll += _CRAMPED_COST * max(0.0, 1 - (room - course.keep) / (problem.radius / 2))
    x, y, yaw = x + east, y + north, state["yaw"] + share * turn
    return x, y, yaw, room, toll, episodes_to_go(problem, x, y, yaw)


@inlined
def _with_risk(problem: Problem, move: Floats, state: np.void, cost: float) -> float:
    """A robot that tips beside a wall may fall against it."""
    cramped = state["room"] < CRAMPED_RADII * problem.radius
    return 1.0 + cost + move[RISK] * (TIP_COST + cramped * _CONTACT_COST + state["guess"] - cost)


@inlined
def _place(state: np.void, end: tuple[float, float, float, float, float, float]) -> None:
    state["x"], state["y"], state["yaw"], state["room"], state["toll"], state["guess"] = end
    state["cost"], state["visits"], state["branches"], state["opened"] = end[5], 0, 0, 0


@kernel
def plant(tree: Tree, problem: Problem, x: float, y: float, yaw: float) -> None:
    guess = max(1.0, episodes_to_go(problem, x, y, yaw))
    _place(tree.states[0], (x, y, yaw, clearance_at(problem.course, x, y), 0.0, guess))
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
            for luck in (-1.0, 1.0):
                end = _walk(problem, state, move, 0.0, luck, luck)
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
        luck = problem.draws[draw]
        end = _walk(problem, state, problem.moves[branch["move"]], luck[0], luck[1], luck[2])
        _place(tree.states[branch["first_state"] + draw], end)
    branch["outcomes"] += count


@inlined
def _select(tree: Tree, state: np.void) -> int:
    """The lowest confidence bound."""
    best, lowest, boldness = 0, math.inf, _EXPLORATION * math.sqrt(math.log(state["visits"] + 1.0))
    for index in range(state["first_branch"], state["first_branch"] + state["opened"]):
        bound = tree.branches[index]["cost"] - boldness / math.sqrt(tree.branches[index]["visits"])
        if bound < lowest:
            best, lowest = index, bound
    return best


@inlined
def _back_up(tree: Tree, problem: Problem, index: int, branch: np.void) -> None:
    """The mean over a move's outcomes, and the least over a state's moves."""
    state, total = tree.states[index], 0.0
    for outcome in range(branch["first_state"], branch["first_state"] + branch["outcomes"]):
        total += tree.states[outcome]["toll"] + tree.states[outcome]["cost"]
    move = problem.moves[branch["move"]]
    branch["cost"] = _with_risk(problem, move, state, total / branch["outcomes"])
    branch["visits"] += 1
    state["visits"] += 1
    least = math.inf
    for other in range(state["first_branch"], state["first_branch"] + state["opened"]):
        least = min(least, tree.branches[other]["cost"])
    state["cost"] = least + (state["guess"] - least) / (1 + state["visits"])


@kernel
def grow(tree: Tree, problem: Problem, iterations: int) -> None:
    """Each iteration opens a move or draws outcomes, by progressive widening, and backs up."""
    for _ in range(iterations):
        index, depth = 0, 0
        while index >= 0 and depth < _DEPTH:
            state = tree.states[index]
            if state["branches"] == 0:
                _rank(tree, problem, index)
            room_for = ROOT_OUTCOMES if index == 0 else OUTCOMES
            widening = (3.0 if index == 0 else 1.0) * math.sqrt(state["visits"] + 1.0)
            if state["opened"] < min(state["branches"], widening):
                chosen = state["first_branch"] + state["opened"]
                branch = tree.branches[chosen]
                branch["visits"], branch["outcomes"], branch["first_state"] = 0, 0, tree.used[0]
                tree.used[0] += room_for
                state["opened"] += 1
            else:
                chosen = _select(tree, state)
                branch = tree.branches[chosen]
            tree.path[depth, 0], tree.path[depth, 1] = index, chosen
            depth, index = depth + 1, -1
            if branch["outcomes"] < room_for:
                _draw(
                    tree,
                    problem,
                    state,
                    branch,
                    2 * FIRST_OUTCOMES if depth == 1 else FIRST_OUTCOMES,
                )
                break
            for outcome in range(branch["first_state"], branch["first_state"] + room_for):
                child = tree.states[outcome]
                if child["guess"] >= 1 and (
                    index < 0 or child["visits"] < tree.states[index]["visits"]
                ):
                    index = outcome
        for level in range(depth - 1, -1, -1):
            _back_up(tree, problem, tree.path[level, 0], tree.branches[tree.path[level, 1]])
