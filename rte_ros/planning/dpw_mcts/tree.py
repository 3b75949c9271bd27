"""One tree of the paper's search, in flat arrays: simple and double progressive widening.

A node is a state. A branch is an action tried in a state; its children are the outcomes drawn.
Children are linked lists. Slot 0 of `nodes` is the root, so a link of 0 means "none".
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rte_ros.compiling import inlined, kernel
from rte_ros.geometry import Floats, Pose
from rte_ros.planning.cost_to_go.field import CLEAR, CostField, clearance_at
from rte_ros.planning.dpw_mcts.moves import (
    DISCOUNT,
    Moves,
    State,
    aim,
    best_of_random,
    draw_outcome,
    reward,
    rollout,
)
from rte_ros.planning.rng import Generator, below, new_generator

ACTION_WIDENING = 0.5
"""The paper's alpha."""
OUTCOME_WIDENING = 0.6
"""The paper's beta."""
MOST_DEPTH = 64

Records = NDArray[Any]
NODE = np.dtype(
    [(name, np.float64) for name in ("x", "y", "yaw", "clearance")]
    + [(name, np.float32) for name in ("aim_ahead", "aim_left")]
    + [(name, np.int32) for name in ("status", "arrivals", "visits", "draws", "first", "next")],
    align=True,
)
BRANCH = np.dtype(
    [(name, np.float64) for name in ("mean", "uncertainty")]
    + [(name, np.int32) for name in ("action", "visits", "draws", "first", "next")],
    align=True,
)
"""`uncertainty` is 1 / sqrt(visits)."""


class Rules(NamedTuple):
    """Tables by number of visits, so that the loop takes no power or logarithm."""

    actions: NDArray[np.int32]
    """A node draws a new action while it has drawn fewer than this: visits ** alpha."""
    outcomes: NDArray[np.int32]
    """A branch draws a new outcome while it has drawn fewer than this: visits ** beta."""
    bonus: Floats
    """c * sqrt(log(visits))."""
    merge_distance: float
    merge_angle: float
    repeats_count: bool
    """Whether a draw that gives a child again counts towards the widening."""


class Tree(NamedTuple):
    """One tree's arrays, of `NODE` and `BRANCH`. `trail` holds an iteration's branches."""

    nodes: Records
    branches: Records
    sizes: NDArray[np.int64]
    """How many nodes and branches are in use; padded as a generator is."""
    trail: NDArray[np.int32]
    rng: Generator


def make_rules(
    visits: int,
    exploration: float,
    merge_distance: float,
    merge_angle: float,
    repeats_count: bool = True,
) -> Rules:
    """For up to `visits` visits. A visit counts itself, so the first one always draws."""
    counts = np.arange(1, visits + 2)
    actions, outcomes = (
        np.ceil(counts**power - 1e-9).astype(np.int32)
        for power in (ACTION_WIDENING, OUTCOME_WIDENING)
    )
    bonus = exploration * np.sqrt(np.log(counts))
    return Rules(actions, outcomes, bonus, float(merge_distance), float(merge_angle), repeats_count)


def new_tree(field: CostField, pose: Pose, iterations: int, seed: int, stream: int) -> Tree:
    """A root, with space for `iterations`: each adds at most one node and one branch."""
    nodes, branches = np.empty(iterations + 1, NODE), np.empty(iterations + 1, BRANCH)
    x, y, yaw = map(float, pose)
    nodes[0] = (x, y, yaw, clearance_at(field, x, y), 0, 0, CLEAR, 1, 0, 0, 0, 0)
    sizes, trail = np.ones(16, dtype=np.int64), np.empty(MOST_DEPTH, dtype=np.int32)
    return Tree(nodes, branches, sizes, trail, new_generator(seed, stream))


def root_branches(tree: Tree) -> Records:
    """The `BRANCH` records of the actions that were tried at the root."""
    links, slots = tree.branches["next"], [int(tree.nodes["first"][0])]
    while slots[-1]:
        slots.append(int(links[slots[-1]]))
    return tree.branches[slots[:-1]]


@inlined
def _state(node: Any) -> State:
    return State(node["x"], node["y"], node["yaw"], node["clearance"])


@inlined
def _branch_for(tree: Tree, node: Any, action: int) -> int:
    slot = node["first"]
    while slot and tree.branches[slot]["action"] != action:
        slot = tree.branches[slot]["next"]
    if slot:
        return slot
    slot = tree.sizes[1]
    tree.sizes[1] += 1
    branch = tree.branches[slot]
    branch["action"], branch["next"], node["first"] = action, node["first"], slot
    branch["visits"] = branch["draws"] = branch["first"] = 0
    branch["mean"] = 0.0
    return slot


@inlined
def _most_urgent(tree: Tree, node: Any, bonus: float) -> int:
    """The branch with the highest upper confidence bound."""
    best, highest, slot = node["first"], -math.inf, node["first"]
    while slot:
        branch = tree.branches[slot]
        bound = branch["mean"] + bonus * branch["uncertainty"]
        if bound > highest:
            best, highest = slot, bound
        slot = branch["next"]
    return best


@inlined
def _node_for(tree: Tree, rules: Rules, branch: Any, status: int, state: State) -> int:
    """The branch's outcome that is much the same as this one, or else a new one."""
    slot, last = branch["first"], 0
    while slot:
        node = tree.nodes[slot]
        apart = (node["x"] - state.x) ** 2 + (node["y"] - state.y) ** 2
        near = (
            apart <= rules.merge_distance**2 and abs(node["yaw"] - state.yaw) <= rules.merge_angle
        )
        if node["status"] == status and (near or status != CLEAR):
            return slot
        slot, last = node["next"], slot
    slot = tree.sizes[0]
    tree.sizes[0] += 1
    # At the end of the list, since the oldest outcomes are the ones most often wanted.
    if last:
        tree.nodes[last]["next"] = slot
    else:
        branch["first"] = slot
    node = tree.nodes[slot]
    node["x"], node["y"], node["yaw"], node["clearance"] = state
    node["status"] = status
    node["arrivals"] = node["visits"] = node["draws"] = node["first"] = node["next"] = 0
    return slot


@inlined
def _earlier_outcome(tree: Tree, branch: Any) -> int:
    """One of the branch's outcomes, each as likely as it has been frequent."""
    slot, ticket = branch["first"], below(tree.rng, branch["visits"])
    while ticket >= tree.nodes[slot]["arrivals"]:
        ticket -= tree.nodes[slot]["arrivals"]
        slot = tree.nodes[slot]["next"]
    return slot


@kernel
def grow(
    tree: Tree,
    field: CostField,
    moves: Moves,
    rules: Rules,
    root_actions: NDArray[np.int64],
    root_ends: NDArray[np.float32],
    iterations: int,
) -> None:
    """Run `iterations` more of the paper's Algorithm 2. The root chooses among `root_actions`.

    Actions widen by its Algorithm 5 and outcomes by its Algorithm 6 (section 6.3). Otherwise the
    action is the one with the highest mean + c sqrt(log(node's visits) / branch's visits).
    """
    for _ in range(iterations):
        node, depth = tree.nodes[0], 0
        while True:
            if node["draws"] < rules.actions[node["visits"]]:
                if node["draws"] == 0:
                    node["aim_ahead"], node["aim_left"] = aim(field, _state(node), moves.reach)
                ends = moves.ends if depth else root_ends
                action = best_of_random(ends, tree.rng, node["aim_ahead"], node["aim_left"])
                slot = _branch_for(tree, node, action if depth else root_actions[action])
                node["draws"] += rules.repeats_count or tree.branches[slot]["visits"] == 0
            else:
                slot = _most_urgent(tree, node, rules.bonus[node["visits"]])
            node["visits"] += 1
            tree.trail[depth] = slot
            depth += 1

            branch = tree.branches[slot]
            if branch["draws"] < rules.outcomes[branch["visits"]]:
                status, state = draw_outcome(field, moves, tree.rng, _state(node), branch["action"])
                node = tree.nodes[_node_for(tree, rules, branch, status, state)]
                branch["draws"] += rules.repeats_count or node["arrivals"] == 0
            else:
                node = tree.nodes[_earlier_outcome(tree, branch)]
            node["arrivals"] += 1
            if node["arrivals"] == 1 or node["status"] != CLEAR or depth == MOST_DEPTH:
                break

        value = reward(node["status"])
        if node["status"] == CLEAR:
            value = DISCOUNT * rollout(field, moves, tree.rng, _state(node))
        for level in range(depth - 1, -1, -1):
            branch = tree.branches[tree.trail[level]]
            branch["visits"] += 1
            weight = 1.0 / branch["visits"]
            branch["mean"] += (value - branch["mean"]) * weight
            branch["uncertainty"] = math.sqrt(weight)
            value *= DISCOUNT
