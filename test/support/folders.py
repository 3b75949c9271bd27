"""A robot's folder, made without an import or a build."""

from dataclasses import replace

import yaml

from rte_ros.files.resources import shipped
from rte_ros.methods import shipped_repertoire
from rte_ros.model.profiles import profile_named
from rte_ros.repertoire.atlas import atlas_path, load_atlas, save_atlas
from rte_ros.repertoire.files import load_repertoire, save_repertoire

ROOT = {"link": "base_link", "torso_position": [0.02, 0.0, 0.05], "torso_rpy": [0.0, 0.0, 0.5]}


def write_robot(folder, *, radius=0.31, built=False):
    """The shipped body, a little heavier, with another URDF's names, zeros, signs and servo IDs.

    If `built`, it has the shipped strides, labelled as its own.
    """
    body = yaml.safe_load(shipped("config/bodies/pexod.yaml").read_text())
    body |= {"name": "heavy", "radius": radius, "root": ROOT}
    body["torso"]["mass"] += 0.05
    for index in range(18):
        part = body["legs"][index // 3][("hip", "femur", "knee")[index % 3]]
        part["joint"]["name"], part["servo"]["id"] = f"j{index}", 101 + index
        part["urdf"] = {"standing": round(0.05 * index - 0.4, 2), "direction": (-1) ** index}
    folder.mkdir(exist_ok=True)
    (folder / "body.yaml").write_text(yaml.safe_dump(body))
    (folder / "robot.urdf").write_text(_urdf())
    if built:
        file, profile = shipped_repertoire("hexapod", "stride"), profile_named(folder)
        strides = replace(load_repertoire(file), robot=profile, made_for=None)
        save_repertoire(strides, folder / "strides.yaml")
        atlas = replace(load_atlas(atlas_path(file)), body=profile.body.fingerprint)
        save_atlas(atlas, folder / "strides.npz")
    return folder


def _urdf():
    """Only the tree matters here: a head, a jaw that mimics it, a fixed mast, and the legs."""
    joints = [
        ("mast", "fixed", "base_link", ""),
        ("head", "revolute", "mast", ""),
        ("jaw", "revolute", "head", '<mimic joint="head" offset="0.25"/>'),
        *((f"j{n}", "revolute", f"j{n - 1}" if n % 3 else "base_link", "") for n in range(18)),
    ]
    parts = [
        f'<link name="{name}"/><joint name="{name}" type="{kind}"><parent link="{parent}"/>'
        f'<child link="{name}"/><origin xyz="0.1 0 0"/><axis xyz="0 0 1"/>{more}</joint>'
        for name, kind, parent, more in joints
    ]
    return "\n".join(['<robot name="heavy"><link name="base_link"/>', *parts, "</robot>"])
