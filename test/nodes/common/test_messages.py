import math
from array import array

import numpy as np
import pytest
from rclpy.serialization import deserialize_message, serialize_message
from std_msgs.msg import Header

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.nodes.common.messages import map_from, map_message
from rte_ros.nodes.common.progress import Progress
from rte_ros.world.grid import OccupancyMap

GRID = OccupancyMap(
    cells=np.array([[0, 100, -1], [0, 0, 50]], dtype=np.int8),
    resolution=0.05,
    origin=Pose(1.0, -2.0, 0.7),
)


def test_a_map_survives_the_wire():
    message = map_message(Header(), GRID)
    grid = map_from(deserialize_message(serialize_message(message), type(message)))
    assert np.array_equal(grid.cells, GRID.cells)
    assert grid.resolution == 0.05
    assert grid.origin == pytest.approx(GRID.origin)


def test_an_orientation_that_was_never_filled_in_is_no_turn():
    message = map_message(Header(), GRID)
    message.info.origin.orientation.z = message.info.origin.orientation.w = 0.0
    assert map_from(message).origin == (1.0, -2.0, 0.0)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda message: setattr(message.info, "width", 2**31),
        lambda message: setattr(message.info, "height", 0),
        lambda message: setattr(message, "data", array("b", [0])),
        lambda message: setattr(message.info, "resolution", 0.0),
        lambda message: setattr(message.info, "resolution", math.nan),
        lambda message: setattr(message.info.origin.position, "x", math.inf),
        lambda message: setattr(message.info.origin.orientation, "w", math.nan),
        lambda message: setattr(message.info.origin.orientation, "x", 0.7),
    ],
)
def test_a_malformed_map_is_refused(spoil):
    message = map_message(Header(), GRID)
    spoil(message)
    with pytest.raises(InputError):
        map_from(message)


def test_progress_survives_the_wire():
    progress = Progress(state="failed", reason="why", episodes=3, last_end=Pose(1.0, -2.5, 0.125))
    message = progress.message()
    assert (message.message, message.level) == ("failed", message.ERROR)
    assert Progress.from_message(message) == progress
