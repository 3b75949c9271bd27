import math

import numpy as np
import pytest
import trimesh
from support.descriptions import HIPS, JOINTS, MASS, foot_tips, hexapod, limb, pose

from rte_ros.errors import InputError
from rte_ros.importer.assembly import Hints, import_robot
from rte_ros.importer.servos import servo_named
from rte_ros.model.body_file import default_body
from rte_ros.model.urdf import body_urdf

HEAD = limb("head", pose((0.12, 0, 0.02)), [0.02, 0.02])
ARM = limb("arm", pose((0, 0, 0.02)), [0.1, 0.1, 0.05])


@pytest.fixture
def imported(tmp_path):
    def read(text, **hints):
        (tmp_path / "six.urdf").write_text(text)
        return import_robot(tmp_path / "six.urdf", Hints(**hints))

    return read


def said(result):
    return " ".join(result.warnings)


def feet(body, angles):
    return np.array([leg.points(angles)[3] for leg in body.legs])


@pytest.mark.parametrize(
    ("traps", "warning"),
    [
        ({"scramble": 1}, "standing pose is chosen"),
        ({"bearing": 0.0}, "standing pose is chosen"),
        ({"cant": 0.3, "scramble": 2}, "standing pose is chosen"),
        ({"lengths": (0, 0.07, 0.12)}, "standing pose is chosen"),
        ({"base": pose((0.3, 0.1, 0.2), (0, 0, math.pi / 2))}, "Forward is guessed as y"),
        ({"base": pose(rpy=(0, 0, -2.0)), "extra": HEAD}, "Forward is guessed"),
        ({"base": pose(rpy=(math.pi, 0, 0)), "bend": 1.2}, "Up is taken as -z"),
        ({"base": pose(rpy=(math.pi / 2, 0, 0)), "bend": 0.5}, "Up is taken as -y"),
        ({"unit": 1000}, "millimetres"),
        ({"extra": HEAD + ARM, "foot": "prismatic"}, "fixed at 0"),
        ({"foot": "revolute"}, "fixed at 0: 'ankle0'"),
        ({"foot": "continuous"}, "fixed at 0: 'ankle0'"),
        ({"limits": [(-90, 90), (-90, 90), (0, 150)]}, "degrees"),
        ({"limits": [(0, 0)] * 3}, "no limits"),
    ],
)
def test_the_body_stands_and_moves_as_its_urdf_does(imported, traps, warning):
    result = imported(hexapod(**traps))
    body = result.body
    assert [joint.name for joint in body.joints] == JOINTS
    assert warning in said(result)

    angles = np.random.default_rng(0).uniform(-0.8, 0.8, (2, 18))
    assert body.from_urdf_angles(body.to_urdf_angles(angles)) == pytest.approx(angles)
    for row, tips in zip(angles, foot_tips(result.urdf, body, angles), strict=True):
        for leg, own, tip in zip(body.legs, row.reshape(6, 3), tips, strict=True):
            *_, knee, foot = leg.points(own)
            sole = foot + (foot - knee) / math.dist(foot, knee) * leg.foot_radius
            assert sole == pytest.approx(tip, abs=1e-4)

    standing = feet(body, (0, 0, 0))
    assert np.ptp(standing[:, 2]) < 1e-4
    assert body.standing_height - body.torso_size[2] / 2 > 0.07
    stride = feet(body, (math.pi / 8, 0, 0)) - feet(body, (-math.pi / 8, 0, 0))
    assert (stride[:, 0] * [-1, -1, -1, 1, 1, 1] > 0.8 * np.linalg.norm(stride, axis=1)).all()
    lifted = feet(body, (0, math.pi / 4, math.pi / 4))
    assert lifted[:, 2] - standing[:, 2] == pytest.approx([0.07 * math.sqrt(0.5)] * 6, abs=0.005)
    assert (np.abs(body.joint_limits) >= np.tile([math.pi / 8, math.pi / 4, math.pi / 4], 6)).all()
    swung = [feet(body, (hip, 0, 0))[:, :2] for hip in (-math.pi / 8, 0, math.pi / 8)]
    assert 0 < body.radius - np.linalg.norm(swung, axis=-1).max() < 0.03


def test_the_shipped_body_comes_back_from_its_own_urdf(imported):
    body = imported(body_urdf(default_body())).body
    assert (body.fingerprint, body.radius) == (default_body().fingerprint, default_body().radius)
    assert {(joint.standing, joint.direction) for joint in body.joints} == {(0, 1)}


def test_the_stance_gives_way_to_limits_neighbours_and_weak_servos(imported):
    cramped = imported(hexapod(limits=[(-0.5, 0.5), (-0.3, 1.5), (0, 1.7)]))
    urdf = np.reshape([joint.standing for joint in cramped.body.joints], (6, 3))
    assert (np.abs(urdf[:, 0]) < 0.5 - math.pi / 8 + 1e-4).all()
    assert (urdf[:, 1] > 0.2).all() and (urdf[:, 2] < 1.3).all()
    assert np.ptp(feet(cramped.body, (0, 0, 0))[:, 2]) < 1e-4

    short = imported(hexapod(hips=[(0.5 * x, y) for x, y in HIPS])).body
    assert feet(short, (math.pi / 8, 0, 0))[2, 0] - feet(short, (-math.pi / 8, 0, 0))[1, 0] > 0.02

    weak = imported(hexapod(), servo=servo_named("0.6,6"))
    assert feet(weak.body, (0, 0, 0))[1, 1] < feet(short, (0, 0, 0))[1, 1] - 0.01
    assert "of its stall torque" in said(weak)


@pytest.mark.parametrize(
    ("masses", "mass", "warning"),
    [
        ((1.0, 0.03, 0.08, 0.05), pytest.approx(MASS), "add nothing: 'root'"),
        ((1000, 30, 80, 50), pytest.approx(MASS), "grams"),
        ((1.5, None, 0.08, None), pytest.approx(1.98), "share of the torso's"),
        ((None, 0.03, 0.08, 0.05), pytest.approx(MASS, rel=0.2), "torso has no mass"),
        ((1e-5,) * 4, pytest.approx(1.5, rel=0.4), "Impossible inertias"),
        ((1,) * 4, pytest.approx(1.5, rel=0.4), "placeholders"),
    ],
)
def test_masses(imported, masses, mass, warning):
    result = imported(hexapod(masses=masses))
    assert result.body.mass == mass
    assert min(link.mass for leg in result.body.legs for link in leg.links) > 0.01
    assert warning in said(result)


def test_the_servo_is_the_urdfs_only_where_that_is_plausible(imported):
    servo = imported(hexapod()).body.servo
    assert (servo.stall_torque, servo.no_load_speed) == (2, 6)
    absurd = imported(hexapod().replace('effort="2"', 'effort="1000"'))
    assert absurd.body.servo == default_body().servo
    assert "not a plausible servo" in said(absurd)


def test_meshes_give_the_feet_and_the_torso_or_are_named(imported, tmp_path):
    (tmp_path / "package.xml").write_text("<package><name>six_description</name></package>")
    trimesh.creation.box((120, 10, 10)).export(tmp_path / "shin.stl")
    trimesh.creation.box((218, 120, 40)).export(tmp_path / "shell.stl")
    (tmp_path / "torn.stl").write_text("solid nothing")

    def mesh(name, scale=1):
        return f'<mesh filename="package://six_description/{name}.stl" scale="{scale}"/>'

    result = imported(hexapod(foot=None, tibia=mesh("shin", 0.001), torso=mesh("shell")))
    assert result.body.standing_height == pytest.approx(0.12, abs=1e-3)
    assert result.body.torso_size == pytest.approx((0.218, 0.12, 0.04))
    assert "read as millimetres: 'shell.stl'" in said(result)

    result = imported(hexapod(foot=None, tibia=mesh("lost"), torso=mesh("torn")))
    assert result.body.standing_height == pytest.approx(1.6 * 0.07, abs=1e-3)
    for warning in ("'lost.stl'", "'torn.stl'", "CHECK THE FEET", "torso has no usable shape"):
        assert warning in said(result)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (hexapod(hips=HIPS[:4], extra=HEAD), "has 4 legs of 3 revolute joints"),
        (hexapod(hips=[*HIPS, (0.2, 0.05), (0.2, -0.05)]), "has 8 legs of 3"),
        (hexapod(lengths=(0.04, 0.1), foot=None), "has 6 legs of 2"),
        (hexapod(foot="revolute", foot_limits=(-1, 1)), "has 6 legs of 4"),
        (hexapod().replace('"revolute"', '"fixed"', 1), "5 legs of 3.*a limb of 2"),
        (hexapod().replace('axis xyz="0 0 1"', 'axis xyz="1 0 0"'), "j3: .*about the vertical"),
        (hexapod(limits=[(-0.05, 0.05)] * 3), "no pose within the joints' limits"),
        (hexapod(unit=100), "unit is the metre"),
        (hexapod().replace('value="1.0"', 'value="nan"'), "line 3, link 'torso': mass value"),
        (hexapod().replace('link="root"', 'link="nowhere"'), "mount: there is no link 'nowhere'"),
        (hexapod(extra='<link name="loose"/>'), "no joint connects"),
        (hexapod(extra="<link>"), r"line \d+: is not well-formed"),
        ("<sdf/>", "is not a URDF"),
    ],
    ids=lambda value: value[:24] if value[0] != "<" else "",
)
def test_refusals_name_the_file_and_the_reason(imported, text, cause):
    with pytest.raises(InputError, match=rf"six\.urdf.*{cause}"):
        imported(text)
