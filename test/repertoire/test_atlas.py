import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
from support.gaits import tripod
from support.robots import HEXAPOD

from rte_ros.errors import InputError
from rte_ros.gaits.symmetry import mirrored
from rte_ros.model.damage import parse_damage
from rte_ros.repertoire.atlas import Atlas, load_atlas, save_atlas
from rte_ros.repertoire.table import Repertoire

SAMPLE = Path(__file__).parents[1] / "samples" / "atlas_v1.npz"
DAMAGES = ("remove:4", "shorten:0:0.6,lock:2:knee:0.25", "")
ATLAS = Atlas(
    fingerprint="0123456789abcdef",
    damages=tuple(map(parse_damage, DAMAGES)),
    features=np.arange(48, dtype=np.float32).reshape(3, 2, 8) / 64,
)


def rewritten(path, **changes):
    with np.load(SAMPLE) as stored:
        np.savez(path, **{**stored, **changes})
    return path


def test_version_1_and_the_present_version_open_whole(tmp_path):
    save_atlas(ATLAS, tmp_path / "now.npz")
    for atlas in (load_atlas(SAMPLE), load_atlas(tmp_path / "now.npz")):
        assert (atlas.fingerprint, atlas.damages) == (ATLAS.fingerprint, ATLAS.damages)
        assert np.array_equal(atlas.features, ATLAS.features)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format_version": 99}, "99"),
        ({"features": np.zeros((3, 2, 5))}, "shape"),
        ({"features": np.full((3, 2, 8), np.nan)}, "not finite"),
        ({"damages": ["remove:9", "", ""]}, "remove:9"),
        ({"damages": np.array([{}, {}, {}], dtype=object)}, "not an atlas"),
    ],
)
def test_a_faulty_atlas_is_refused_by_name(tmp_path, changes, cause):
    with pytest.raises(InputError, match=rf"bad\.npz.*{cause}"):
        load_atlas(rewritten(tmp_path / "bad.npz", **changes))


def test_a_torn_file_is_refused(tmp_path):
    (tmp_path / "torn.npz").write_bytes(SAMPLE.read_bytes()[:300])
    with pytest.raises(InputError, match="damaged"):
        load_atlas(tmp_path / "torn.npz")


def test_a_header_that_claims_a_huge_array_is_refused(tmp_path):
    header = io.BytesIO()
    claim = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    np.lib.format.write_array_header_1_0(header, claim)
    with zipfile.ZipFile(tmp_path / "huge.npz", "w") as archive:
        archive.writestr("format_version.npy", header.getvalue())
    with pytest.raises(InputError, match="limit"):
        load_atlas(tmp_path / "huge.npz")


def test_kinds_of_fault_can_be_left_out():
    assert ATLAS.without(["lock"]).damages == (parse_damage("remove:4"), ())
    assert np.array_equal(ATLAS.without(["lock"]).features, ATLAS.features[::2])


def test_mirror_images_are_added_only_if_every_gait_has_its_twin():
    gait = tripod()
    gait[[0, 2]] = 0.5, 0.0

    def doubled(twin):
        gaits = Repertoire(robot=HEXAPOD, parameters=np.array([gait, twin]), outcomes=np.eye(2, 3))
        return ATLAS.with_mirror_images(gaits)

    both = doubled(mirrored(gait[None])[0])
    assert both.damages[3] == parse_damage("remove:1")
    assert np.array_equal(both.features[3, 0, :3], ATLAS.features[0, 1, :3] * (1, -1, -1))
    assert doubled(tripod(0.9)) is ATLAS
