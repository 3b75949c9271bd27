"""The kernels that fill a cost-to-go field and follow it."""

import math

import numpy as np
from numpy.typing import NDArray

from rte_ros.compiling import inlined, kernel
from rte_ros.geometry import Floats
from rte_ros.planning.cost_to_go.field import CostField, cost_at, direction_at
from rte_ros.world.distances import Lattice, Mask

Nodes = NDArray[np.int32]

TIGHT_COST = 3.0
"""What a unit of length costs where the robot does not fit."""


@inlined
def _arrival(cost: Lattice, node: int, width: int, price: float) -> float:
    """The upwind solution of |gradient of the cost| = `price` a step."""
    across, up = min(cost[node - 1], cost[node + 1]), min(cost[node - width], cost[node + width])
    low, difference = min(across, up), min(abs(across - up), price)
    return low + (difference + math.sqrt(2 * price * price - difference * difference)) / 2


@kernel
def march(
    cost: Lattice,
    clearance: Lattice,
    width: int,
    step: float,
    fit: float,
    comfort: float,
    front: Nodes,
    count: int,
    fresh: Nodes,
    queued: Mask,
) -> None:
    """Spread the flattened `cost` from the first `count` nodes of `front` to where the robot fits.

    A step costs its length, rising to double over the last `comfort` before `fit`. This is fast
    marching with a moving threshold in place of a heap, so its time is linear in the nodes.
    """
    threshold = 0.0
    while count:
        threshold += step / 2
        kept = added = 0
        for i in range(count):
            node = front[i]
            if cost[node] > threshold:
                front[kept] = node
                kept += 1
                continue
            queued[node] = False
            for other in (node - 1, node + 1, node - width, node + width):
                if cost[other] <= cost[node] or clearance[other] < fit:
                    continue
                squeeze = max(1.0 - (clearance[other] - fit) / comfort, 0.0)
                value = _arrival(cost, other, width, step * (1.0 + squeeze * squeeze))
                gain = cost[other] - np.float32(value)
                if gain > 0.0:
                    cost[other] = value
                    if gain > step * 0.01 and not queued[other]:
                        queued[other] = True
                        fresh[added] = other
                        added += 1
        for i in range(added):
            front[kept + i] = fresh[i]
        count = kept + added


@kernel
def lead_out(
    cost: Lattice,
    clearance: Lattice,
    width: int,
    step: float,
    fit: float,
    radius: float,
    queue: Nodes,
    necks: Lattice,
    seen: Mask,
) -> None:
    """Give each tight node the cost of leaving by its nearest way out, even if that is cut off.

    So no route crosses a tight place. A way out never narrows to less than the robot's `radius`,
    or than where it begins. `necks` is scratch, and `seen` starts as all false.
    """
    tail = 0
    for node in range(width, len(cost) - width):
        if clearance[node] >= fit:
            beside = min(clearance[node - 1], clearance[node + 1])
            if min(beside, clearance[node - width], clearance[node + width]) < fit:
                queue[tail], necks[tail] = node, fit
                tail += 1
    head = 0
    while head < tail:
        layer_end = tail
        for i in range(head, layer_end):
            node = queue[i]
            for other in (node - 1, node + 1, node - width, node + width):
                gap = clearance[other]
                if gap >= fit or gap <= step / 2 or necks[i] < min(radius, gap - step / 2):
                    continue
                if not seen[other]:
                    seen[other] = True
                    queue[tail], necks[tail] = other, min(necks[i], gap)
                    cost[other] = -math.inf
                    tail += 1
                # Until its layer is complete, a node holds minus the best offer so far.
                if cost[other] < 0.0:
                    cost[other] = max(cost[other], -(cost[node] + TIGHT_COST * step))
        for i in range(layer_end, tail):
            cost[queue[i]] = -cost[queue[i]]
        head = layer_end


@kernel
def follow(field: CostField, x: float, y: float, points: Floats) -> int:
    """Write the way from (x, y) into `points`, half a step apart, and say how many it took."""
    for i in range(len(points)):
        points[i, 0], points[i, 1] = x, y
        if cost_at(field, x, y) <= field.step:
            return i + 1
        east, north = direction_at(field, x, y)
        x, y = x + east * field.step / 2, y + north * field.step / 2
    return len(points)
