"""Hexapod URDFs with the traps of real ones, and their kinematics by another library."""

import io
import math

import numpy as np
import yourdfpy
from scipy.spatial.transform import Rotation

HIPS = [(-0.1, 0.05), (0, 0.08), (0.1, 0.05), (0.1, -0.05), (0, -0.08), (-0.1, -0.05)]
"""In leg order."""
LENGTHS = (0.04, 0.07, 0.12)
MASSES = (1.0, 0.03, 0.08, 0.05)
MASS = MASSES[0] + 6 * sum(MASSES[1:])
JOINTS = [f"j{(7 * k + 3) % 18}" for k in range(18)]
"""In our order. The names tell nothing."""


def pose(xyz=(0, 0, 0), rpy=(0, 0, 0)):
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = Rotation.from_euler("xyz", rpy).as_matrix(), xyz
    return matrix


def words(values):
    return " ".join(f"{value:.9g}" for value in values)


def origin(matrix):
    rpy = Rotation.from_matrix(matrix[:3, :3]).as_euler("xyz")
    return f'<origin xyz="{words(matrix[:3, 3])}" rpy="{words(rpy)}"/>'


def link(name, mass=None, geometry="", at=None):
    inertia = '<inertia ixx="1e-5" iyy="1e-5" izz="1e-5" ixy="0" ixz="0" iyz="0"/>'
    inertial = "" if mass is None else f'<inertial><mass value="{mass}"/>{inertia}</inertial>'
    place = "" if at is None else origin(at)
    shape = geometry and f"<collision>{place}<geometry>{geometry}</geometry></collision>"
    return f'<link name="{name}">{inertial}{shape}</link>\n'


def joint(name, parent, child, at, kind="fixed", axis=(0, 0, 1), limits=(-2.6, 2.6)):
    limit = f'<limit lower="{limits[0]}" upper="{limits[1]}" effort="2" velocity="6"/>'
    return (
        f'<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>'
        f'{origin(at)}<axis xyz="{words(axis)}"/>{limit}</joint>\n'
    )


def limb(name, at, lengths):
    """A chain of revolute joints on the torso."""
    text, parent = "", "torso"
    for k, length in enumerate(lengths):
        text += link(f"{name}{k}", 0.01, '<sphere radius="0.01"/>')
        text += joint(f"{name}{k}", parent, f"{name}{k}", at, "revolute")
        parent, at = f"{name}{k}", pose((length, 0, 0))
    return text


def hexapod(
    *,
    hips=HIPS,
    lengths=LENGTHS,
    masses=MASSES,
    limits=((-2.6, 2.6),) * 3,
    bearing=None,
    cant=0.0,
    bend=0.0,
    scramble=None,
    base=None,
    unit=1,
    torso=None,
    tibia=None,
    foot="fixed",
    foot_limits=(0, 0.01),
    extra="",
):
    """At the zero pose its legs point radially, or along `bearing`, straight but for `bend`.

    `scramble` seeds a random frame and sign for every joint. `base` is the torso's pose.
    """
    rng = np.random.default_rng(scramble)
    torso = (
        f'<box size="{words(np.array([0.22, 0.12, 0.04]) * unit)}"/>' if torso is None else torso
    )
    text = link("root") + link("torso", masses[0], torso)
    text += joint("mount", "root", "torso", pose() if base is None else base)
    for leg in rng.permutation(len(hips)) if scramble else range(len(hips)):
        x, y = hips[leg]
        yaw = math.atan2(y, x) if bearing is None else bearing
        parent, at = "torso", pose((x * unit, y * unit, 0), (0, cant, yaw))
        for k, length in enumerate(np.array(lengths) * unit):
            name, child = [*JOINTS, *"abcdef"][3 * leg + k], f"link{leg}{k}"
            turn = pose(rpy=rng.uniform(-1.4, 1.4, 3) if scramble else (0, 0, 0))
            axis = turn[2 if k == 0 else 1, :3] * (rng.choice([-1, 1]) if scramble else 1)
            at = at @ pose(rpy=(0, bend * (k == 2), 0))
            text += link(f"{child}_bracket") + joint(
                f"{child}_bolt", parent, f"{child}_bracket", at
            )
            text += joint(name, f"{child}_bracket", child, turn, "revolute", axis, limits[k])
            bar = f'<box size="{words([length, 0.015 * unit, 0.015 * unit])}"/>'
            bar = tibia if k == 2 and tibia is not None else bar
            text += link(child, masses[k + 1], bar, turn.T @ pose((length / 2, 0, 0)))
            parent, at = child, turn.T @ pose((length, 0, 0))
        if foot:
            pad = "" if foot in ("fixed", "continuous") else '<box size="0.002 0.002 0.002"/>'
            text += link(f"foot{leg}", None, pad)
            text += joint(f"ankle{leg}", parent, f"foot{leg}", at, foot, (0, 1, 0), foot_limits)
    return f'<robot name="six">\n{text}{extra}</robot>'


def foot_tips(urdf, body, angles):
    """Where yourdfpy puts the foot links at each row of our `angles`, in the torso's frame."""
    model = yourdfpy.URDF.load(io.BytesIO(urdf.encode()), load_meshes=False)
    to_torso = np.linalg.inv(pose(body.root.torso_position, body.root.torso_rpy))
    tips = []
    for row in body.to_urdf_angles(angles):
        model.update_cfg(dict(zip(JOINTS, row, strict=True)))
        frames = [to_torso @ model.get_transform(f"foot{leg}", body.root.name) for leg in range(6)]
        tips.append([frame[:3, 3] for frame in frames])
    return np.array(tips)
