"""Small worlds and predictions for the tests of planning."""

import numpy as np

from rte_ros.geometry import Pose
from rte_ros.learning.outcomes import Prediction
from rte_ros.world.clearance import World
from rte_ros.world.grid import OCCUPIED, OccupancyMap


def room(width, height, walls=(), *, circles=(), resolution=0.05, origin=(0.0, 0.0, 0.0)):
    """Walls are (left, bottom, right, top) in the map's frame."""
    cells = np.zeros((round(height / resolution), round(width / resolution)), dtype=np.int8)
    for wall in walls:
        left, bottom, right, top = (round(side / resolution) for side in wall)
        cells[bottom:top, left:right] = OCCUPIED
    return World(OccupancyMap(cells=cells, resolution=resolution, origin=Pose(*origin)), circles)


def prediction_of(mean, spread=0.0, risk=0.0):
    mean = np.array(mean, dtype=float)
    return Prediction(
        parameters=np.zeros((len(mean), 1)),
        mean=mean,
        spread=np.zeros_like(mean) + np.reshape(spread, (-1, 1)),
        risk=np.zeros(len(mean)) + risk,
    )
