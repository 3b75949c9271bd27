import argparse
import subprocess
import sys

import pytest

from rte_ros.cli import options

NOISY = """
import ctypes, os
from rte_ros.cli.options import print_json, stdout_to_stderr
with stdout_to_stderr():
    print("python")
    ctypes.CDLL(None).printf(b"buffered")
    os.write(1, b"raw")
print_json({"median": float("nan")})
"""


@pytest.fixture
def parser():
    parser = argparse.ArgumentParser()
    command = parser.add_subparsers().add_parser("go")
    options.allow_negative_coordinates(command)
    command.add_argument("points", nargs="*", type=options.point)
    command.add_argument("--start", type=options.pose)
    command.add_argument("--count", type=options.bounded_int(1, 9))
    command.add_argument("--speed", type=options.bounded_float(0))
    return parser


def test_negative_coordinates_are_values(parser):
    args = parser.parse_args(["go", "-1,2", "3,-4", "-.5,-1e-1", "--start", "-1,-2,0"])
    assert (args.points, args.start) == ([(-1, 2), (3, -4), (-0.5, -0.1)], (-1, -2, 0))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-1,nan"], "not a finite number"),
        (["--count", "10"], "from 1 to 9"),
        (["--count", "1.5"], "whole number"),
        (["--speed", "inf"], "from 0 up"),
        (["--speed", "nan"], "from 0 up"),
    ],
)
def test_a_bad_value_is_explained(parser, capsys, words, cause):
    with pytest.raises(SystemExit, match="2"):
        parser.parse_args(["go", *words])
    assert cause in capsys.readouterr().err


def test_only_json_reaches_standard_output():
    result = subprocess.run([sys.executable, "-c", NOISY], capture_output=True, text=True)
    assert result.stdout == '{"median": null}\n'
    assert all(word in result.stderr for word in ("python", "buffered", "raw"))
