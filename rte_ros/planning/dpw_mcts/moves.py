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
from rte_ros.planning.search import RISK, SPREAD_X, SPREAD_Y, SPREAD_YAW, YAW, X, Y
from rte_ros.world.distances import Mask

GOAL_REWARD = 100.0
FAILURE_REWARD = -1000.0
DISCOUNT = 0.9
ROLLOUT_STEPS = 20
CANDIDATES = 100
AIM_STEPS = 6


class Moves(NamedTuple):
    """The generative model: each action's Gaussian outcome in the body frame, and its risk."""

    table: Floats
    """A `move_table`."""
    ends: NDArray[np.float32]
    """Shape (actions, 2): the mean x and y again, packed for scoring."""
    reach: float
    """How far along the shortest path a new action aims."""


class State(NamedTuple):
    """A pose in the world frame and its clearance, in metres and radians."""

    x: float
    y: float
    yaw: float
    clearance: float


@inlined
def reward(status: int) -> float:
    """The paper's reward for an episode that ends with this status of `sweep`."""
    return GOAL_REWARD if status == REACHED else FAILURE_REWARD if status == BLOCKED else 0.0


@inlined
def _apply(
    field: CostField, state: State, ahead: float, left: float, turn: float
) -> tuple[int, State]:
    sin, cos = sin_cos(state.yaw)
    east, north = cos * ahead - sin * left, sin * ahead + cos * left
    status, _, clearance = sweep(field, state.x, state.y, east, north, turn, state.clearance)
    return status, State(state.x + east, state.y + north, state.yaw + turn, clearance)


@inlined
def draw_outcome(
    field: CostField, moves: Moves, rng: Generator, state: State, action: int
) -> tuple[int, State]:
    """One draw of how the action ends. Tipping fails as a collision does."""
    row = moves.table[action]
    if row[RISK] > 0.0 and uniform(rng) < row[RISK]:
        return BLOCKED, state
    first, second, third = three_normals(rng)
    ahead, left = row[X] + first * row[SPREAD_X], row[Y] + second * row[SPREAD_Y]
    return _apply(field, state, ahead, left, row[YAW] + third * row[SPREAD_YAW])


@kernel
def rollout(field: CostField, moves: Moves, rng: Generator, state: State) -> float:
    """The discounted return of uniformly random actions."""
    weight = 1.0
    for _ in range(ROLLOUT_STEPS):
        action = below(rng, len(moves.table))
        status, state = draw_outcome(field, moves, rng, state, action)
        if status != CLEAR:
            return weight * reward(status)
        weight *= DISCOUNT
    return 0.0


@kernel
def aim(field: CostField, state: State, reach: float) -> tuple[float, float]:
    """The point `reach` along the shortest path, or the goal if nearer; in the body frame."""
    x, y, step = state.x, state.y, reach / AIM_STEPS
    for _ in range(AIM_STEPS):
        if goal_gap(field, x, y) < step / 2:
            x, y = field.goal_x, field.goal_y
            break
        east, north = direction_at(field, x, y)
        x, y = x + east * step, y + north * step
    sin, cos = sin_cos(state.yaw)
    return cos * (x - state.x) + sin * (y - state.y), cos * (y - state.y) - sin * (x - state.x)


@kernel
def best_of_random(ends: NDArray[np.float32], rng: Generator, ahead: float, left: float) -> int:
    """Of `CANDIDATES` random rows of `ends`, the one nearest to the aim."""
    best, least = np.int64(0), math.inf
    for _ in range(CANDIDATES // 2):
        bits = random_bits(rng)
        for half in (bits >> np.uint64(32), bits & np.uint64(0xFFFFFFFF)):
            row = (half * np.uint64(len(ends))) >> np.uint64(32)
            miss = (ends[row, 0] - ahead) ** 2 + (ends[row, 1] - left) ** 2
            if miss < least:
                best, least = np.int64(row), miss
    return int(best)


@kernel
def mark_clear(field: CostField, moves: Moves, x: float, y: float, yaw: float, clear: Mask) -> None:
    """Mark the actions whose expected path from this pose meets no obstacle."""
    state = State(x, y, yaw, clearance_at(field, x, y))
    for action in range(len(clear)):
        row = moves.table[action]
        clear[action] = _apply(field, state, row[X], row[Y], row[YAW])[0] != BLOCKED
