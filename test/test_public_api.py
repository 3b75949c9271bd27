import pytest

import rte_ros

RELEASED = """
BodyPose Circle EpisodeReport GaitPlayer GaitState InputError MissionState Navigator Pose Repertoire
RobotProfile RteError Stop load_map load_repertoire load_waypoints make_pilot
"""


@pytest.mark.parametrize("name", RELEASED.split())
def test_a_released_name_stays(name):
    assert name in rte_ros.__all__
    assert getattr(rte_ros, name).__name__ == name


def test_other_names_are_not_offered():
    assert not hasattr(rte_ros, "Hexapod")
