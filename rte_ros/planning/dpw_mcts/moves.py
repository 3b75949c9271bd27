"""The paper's generative model, its two ways of drawing an action, and its rollouts."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rte_ros.compiling import inlined, kernel
from rte_ros.geometry import Floats
from rte_ros.planning.cost_to_go.field import (
    BLOCKED,
    CLEAR,
    REACHED,
    CostField,
    clearance_at,
    direction_at,
    goal_gap,
    sin_cos,
    sweep,
)
from rte_ros.planning.rng import Generator, below, random_bits, three_normals, uniform
from rte_ros.world.distances import Mask

GOAL_REWARD = 100.0
FAILURE_REWARD = -1000.0
DISCOUNT = 0.9
ROLLOUT_STEPS = 20
CANDIDATES = 100
AIM_STEPS = 6

X, Y, YAW, SPREAD_X, SPREAD_Y, SPREAD_YAW, RISK = range(7)
"""The columns of `Moves.table`."""


class Moves(NamedTuple):
    table: Floats
    """One row an action, padded to a cache line."""
    ends: NDArray[np.float32]
    """Shape (actions, 2): the mean x and y again, packed for scoring."""
    reach: float
    """How far along the guide's way a new action aims."""


class State(NamedTuple):
    x: float
    y: float
    yaw: float
    room: float
    """The clearance here."""


@inlined
def reward(status: int) -> float:
    return GOAL_REWARD if status == REACHED else FAILURE_REWARD if status == BLOCKED else 0.0


@inlined
def _apply(
    course: CostField, state: State, ahead: float, left: float, turn: float
) -> tuple[int, State]:
    sin, cos = sin_cos(state.yaw)
    east, north = cos * ahead - sin * left, sin * ahead + cos * left
    status, _, room = sweep(course, state.x, state.y, east, north, turn, state.room)
    return status, State(state.x + east, state.y + north, state.yaw + turn, room)


@inlined
def draw_outcome(
    course: CostField, moves: Moves, generator: Generator, state: State, action: int
) -> tuple[int, State]:
    """One draw of how the action ends. Tipping fails as a collision does."""
    row = moves.table[action]
    if row[RISK] > 0.0 and uniform(generator) < row[RISK]:
        return BLOCKED, state
    first, second, third = three_normals(generator)
    ahead, left = row[X] + first * row[SPREAD_X], row[Y] + second * row[SPREAD_Y]
    return _apply(course, state, ahead, left, row[YAW] + third * row[SPREAD_YAW])


@kernel
def rollout(course: CostField, moves: Moves, generator: Generator, state: State) -> float:
    """The discounted return of uniformly random actions."""
    weight = 1.0
    for _ in range(ROLLOUT_STEPS):
        action = below(generator, len(moves.table))
        status, state = draw_outcome(course, moves, generator, state, action)
        if status != CLEAR:
            return weight * reward(status)
        weight *= DISCOUNT
    return 0.0


@kernel
def aim(course: CostField, state: State, reach: float) -> tuple[float, float]:
    """The point `reach` further along the guide's way, or the goal if nearer; in the body frame."""
    x, y, step = state.x, state.y, reach / AIM_STEPS
    for _ in range(AIM_STEPS):
        if goal_gap(course, x, y) < step / 2:
            x, y = course.goal_x, course.goal_y
            break
        east, north = direction_at(course, x, y)
        x, y = x + east * step, y + north * step
    sin, cos = sin_cos(state.yaw)
    return cos * (x - state.x) + sin * (y - state.y), cos * (y - state.y) - sin * (x - state.x)


@kernel
def best_of_random(
    ends: NDArray[np.float32], generator: Generator, ahead: float, left: float
) -> int:
    """Of `CANDIDATES` random rows of `ends`, the one nearest to the aim."""
    best, least = np.int64(0), math.inf
    for _ in range(CANDIDATES // 2):
        bits = random_bits(generator)
        for half in (bits >> np.uint64(32), bits & np.uint64(0xFFFFFFFF)):
            row = (half * np.uint64(len(ends))) >> np.uint64(32)
            miss = (ends[row, 0] - ahead) ** 2 + (ends[row, 1] - left) ** 2
            if miss < least:
                best, least = np.int64(row), miss
    return int(best)


@kernel
def mark_clear(
    course: CostField, moves: Moves, x: float, y: float, yaw: float, clear: Mask
) -> None:
    """Mark the actions whose expected path from this pose meets no obstacle."""
    state = State(x, y, yaw, clearance_at(course, x, y))
    for action in range(len(clear)):
        row = moves.table[action]
        clear[action] = _apply(course, state, row[X], row[Y], row[YAW])[0] != BLOCKED
