import math
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.world.grid import MAX_CELLS, OccupancyMap
from rte_ros.world.maps import load_map

GREYS = np.array([[0, 205, 254], [254, 254, 128]], dtype=np.uint8)
CELLS = [[0, 0, -1], [100, -1, 0]]
KEYS = {
    "image": "map.png",
    "resolution": "5e-01",
    "origin": "[0, 0, 0]",
    "negate": 0,
    "occupied_thresh": 0.65,
    "free_thresh": 0.196,
}


@pytest.fixture
def load(tmp_path):
    def write_and_load(picture=GREYS, *, encoding="utf-8", saving=None, **changes):
        keys = {**KEYS, **changes}
        if isinstance(picture, bytes):
            (tmp_path / keys["image"]).write_bytes(picture)
        elif picture is not None:
            image = picture if isinstance(picture, Image.Image) else Image.fromarray(picture)
            image.save(tmp_path / keys["image"], **(saving or {}))
        text = "".join(f"{key}: {value}\n" for key, value in keys.items() if value is not None)
        (tmp_path / "map.yaml").write_text(text, encoding=encoding)
        return load_map(tmp_path / "map.yaml")

    return write_and_load


def row(*greys):
    return np.array([greys], dtype=np.uint8)


def palette():
    image = Image.frombytes("P", (3, 2), bytes([3, 2, 1, 1, 1, 0]))
    image.putpalette([grey for grey in (128, 254, 205, 0) for _ in range(3)])
    return image


def png_claiming(width, height):
    def chunk(kind, body):
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(b"\0" * 9)[:5])


@pytest.mark.parametrize(
    ("name", "picture"),
    [
        ("binary.pgm", b"P5\n# CREATOR: saver\n3 2\n255\n" + GREYS.tobytes()),
        ("text.pgm", b"P2\n# note\n3 2 # size\n255\n0 205 254\n254 254 128\n"),
        ("deep.pgm", b"P5 3 2 65535\n" + (GREYS.astype(int) * 257).astype(">u2").tobytes()),
        ("shallow.pgm", b"P2 3 2 10\n0 7 10 10 10 5\n"),
        ("grey.png", GREYS),
        ("deep.png", GREYS.astype(np.uint16) * 257),
        ("palette.png", palette()),
        ("colour.png", Image.fromarray(GREYS).convert("RGB")),
        ("opaque.png", Image.fromarray(GREYS).convert("RGBA")),
        ("grey.bmp", GREYS),
        ("colour.bmp", Image.fromarray(GREYS).convert("RGB")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_image_form_gives_the_same_cells_bottom_row_first(load, name, picture):
    assert load(picture, image=name).cells.tolist() == CELLS


def test_a_one_bit_image(load):
    assert load(np.array([[False, True]])).cells.tolist() == [[100, 0]]


@pytest.mark.parametrize(
    ("mode", "cells"), [("trinary", [0, -1]), ("Scale", [0, -1]), ("RAW", [-1, 0])]
)
def test_alpha_makes_a_cell_unknown_except_in_raw_mode(load, mode, cells):
    grey_and_alpha = np.array([[[254, 255], [0, 254]]], dtype=np.uint8)
    assert load(grey_and_alpha, mode=mode).cells.tolist() == [cells]


def test_a_transparent_palette_entry_is_unknown(load):
    assert load(palette(), saving={"transparency": 3}).cells[1, 0] == -1


def test_scale_mode_grades_the_greys_between_the_thresholds(load):
    grid = load(row(0, 95, 128, 190, 254), mode="scale")
    assert grid.cells.tolist() == [[100, 95, 67, 13, 0]]
    assert grid.occupied.tolist() == [[True, True, True, False, False]]


def test_raw_mode_ignores_negate_and_thresholds(load):
    grid = load(row(0, 50, 100, 101, 255), mode="raw", negate=1)
    assert grid.cells.tolist() == [[0, 50, 100, -1, -1]]
    assert grid.unknown.tolist() == [[False, True, False, True, True]]


@pytest.mark.parametrize(
    ("negate", "black"), [(0, 100), ("false", 100), (1, 0), ("True", 0), (2, 0)]
)
def test_negate(load, negate, black):
    assert load(row(0), negate=negate).cells[0, 0] == black


def test_a_grey_on_a_threshold_counts_and_free_wins_over_occupied(load, caplog):
    assert load(row(0, 1, 255), free_thresh=0, occupied_thresh=1).cells.tolist() == [[100, -1, 0]]
    assert load(row(128), free_thresh=0.9, occupied_thresh=0.1).cells[0, 0] == 0
    assert "not in order" in caplog.text


def test_grey_205_reads_as_free_at_a_quarter_with_a_warning(load, caplog):
    load()
    load(row(0, 254), free_thresh=0.25)
    assert not caplog.text
    assert load(free_thresh=0.25).cells[1, 1] == 0
    assert "grey 205" in caplog.text and "0.196" in caplog.text


def test_the_origins_yaw_turns_the_map_about_its_corner(load):
    grid = load(origin=f"[1, 2, {math.pi / 2}]")
    assert grid.to_world(0.5, 1.5) == pytest.approx((0.25, 2.25))
    assert grid.to_grid(0.25, 2.25) == pytest.approx((0.5, 1.5))
    places = [(0.25, 2.25), (0.75, 2.25), (0.25, 2.75), (1.25, 2.25), (math.nan, 0)]
    states = ["occupied", "free", "unknown", "outside", "outside"]
    assert [grid.state_at(*place) for place in places] == states


def test_the_image_is_found_beside_the_yaml_from_any_directory(load, tmp_path, monkeypatch):
    load()
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    monkeypatch.setenv("HOME", str(tmp_path))
    assert load_map("../map.yaml").cells.tolist() == load_map("~/map.yaml").cells.tolist() == CELLS
    assert load(None, image=tmp_path / "map.png").cells.tolist() == CELLS
    assert load(None, image=".\\map.png").cells.tolist() == CELLS


@pytest.mark.parametrize(
    ("encoding", "name"), [("utf-16", "é"), ("cp1252", "é"), ("cp1251", "зал")]
)
def test_a_yaml_from_windows_still_finds_its_image(load, encoding, name):
    assert load(image=f"{name}.png", encoding=encoding).cells.tolist() == CELLS


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        *(({key: None}, f"'{key}' is missing") for key in KEYS),
        ({"resolution": None, "resolutoin": 1}, "line 6: .*misspelling"),
        ({"resolution": 0}, "line 2: the resolution"),
        ({"resolution": ".nan"}, "line 2: .*finite"),
        ({"origin": "[0, 0]"}, "line 3: origin must be"),
        ({"negate": "maybe"}, "line 4: negate"),
        ({"mode": "binary"}, "line 7: .*trinary, scale, raw"),
        ({"image": "''"}, "line 1: image must name"),
        ({"image": "/home/me/map.png"}, "line 1: .*does not exist.*lies beside"),
        ({"image": "."}, "line 1: .*folder"),
        ({"image": "map.yaml"}, "line 1: .*not a PGM"),
    ],
)
def test_bad_metadata_is_refused_with_its_line(load, changes, message):
    load()
    with pytest.raises(InputError, match=f"map.yaml.*{message}"):
        load(None, **changes)


@pytest.mark.parametrize(
    ("picture", "cause"),
    [
        (b"P5 3 2 255\n\0\0", "cut short"),
        (b"P2 3 2 255\n0 0", "cut short"),
        (png_claiming(3, 2), "cut short"),
        (b"P5 7100 7100 255\n\0", "cut short"),
        (b"P5 9000 9000 255\n\0", "limit"),
        (b"P5 40000 1 255\n\0", "limit"),
        (png_claiming(2**30, 2**30), "limit"),
    ],
)
def test_a_damaged_or_huge_image_is_refused(load, picture, cause):
    assert MAX_CELLS >= 50_000_000
    with pytest.raises(InputError, match=cause):
        load(picture)


@pytest.mark.parametrize(
    "changes",
    [
        {"data": [0] * 5},
        {"data": [0, 0, 0, 0, 0, -7]},
        {"width": 0},
        {"width": 2**31},
        {"resolution": math.nan},
        {"origin": Pose(math.inf, 0, 0)},
    ],
)
def test_a_malformed_message_is_refused(changes):
    fields = {"data": [0] * 6, "width": 3, "height": 2, "resolution": 1, "origin": Pose(0, 0, 0)}
    assert OccupancyMap.from_flat(**fields).cells.dtype == np.int8
    with pytest.raises(InputError):
        OccupancyMap.from_flat(**{**fields, **changes})


@pytest.mark.parametrize(
    ("name", "unknown_grey"), [("depot", None), ("tb3_sandbox", 205), ("TenByTen", 179)]
)
def test_nav2s_own_maps_match_their_bytes(shared_data, name, unknown_grey):
    grid = load_map(shared_data / "nav2" / f"{name}.yaml")
    data = (shared_data / "nav2" / f"{name}.pgm").read_bytes()[-grid.cells.size :]
    greys = np.frombuffer(data, np.uint8).reshape(grid.cells.shape)[::-1]
    assert np.array_equal(grid.occupied, greys < 0.35 * 255)
    assert np.array_equal(grid.unknown, greys == unknown_grey)


def test_nav2s_test_map_is_the_same_in_three_formats(shared_data, load):
    grid = load_map(shared_data / "nav2" / "testmap.yaml")
    assert grid.origin == (2, 3, 1) and grid.occupied.any()
    for suffix in ("pgm", "bmp"):
        other = load(None, image=shared_data / "nav2" / f"testmap.{suffix}")
        assert np.array_equal(other.cells, grid.cells)
