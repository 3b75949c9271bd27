"""Maps whose walls are not 100."""

import numpy as np
import pytest
from PIL import Image

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.world.grid import OccupancyMap, with_full_scale
from rte_ros.world.maps import load_map


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ([0, 1, -1], [0, 100, -1]),
        ([0, 1, 5, 10], [0, 10, 50, 100]),
        ([0, 1, 100], [0, 1, 100]),
        ([0, 50], [0, 50]),
        ([0, -1], [0, -1]),
        ([5, 5], [5, 5]),
    ],
)
def test_a_map_on_a_smaller_scale_is_stretched_with_a_warning(given, read):
    grid = OccupancyMap(cells=np.array([given]), resolution=1, origin=Pose(0, 0, 0))
    scaled, warning = with_full_scale(grid)
    assert scaled.cells.tolist() == [read]
    assert bool(warning) == (given != read)


def test_an_image_of_zeros_and_ones_has_walls_or_is_refused(tmp_path, caplog):
    Image.fromarray(np.array([[0, 1, 0]], dtype=np.uint8)).save(tmp_path / "map.png")
    file = tmp_path / "map.yaml"
    keys = "image: map.png\nresolution: 1\norigin: [0, 0, 0]\nnegate: 1\n"
    keys += "free_thresh: 0.196\noccupied_thresh: 0.65\n"
    file.write_text(keys + "mode: raw")
    assert load_map(file).occupied.tolist() == [[False, True, False]]
    assert "highest value is 1" in caplog.text
    file.write_text(keys)
    with pytest.raises(InputError, match="greys 0 to 1"):
        load_map(file)
