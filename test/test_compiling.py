"""The cache of compiled kernels, seen from fresh processes."""

import os
import subprocess
import sys

import pytest

HELPER = "from rte_ros.compiling import inlined\n@inlined\ndef helper(): return {}\n"
CALLER = """
from helper import helper
from rte_ros.compiling import kernel
@kernel
def caller(): return helper()
print(caller(), sum(caller.stats.cache_hits.values()))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "helper.py").write_text(HELPER.format(1))
    (tmp_path / "caller.py").write_text(CALLER)
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    environment["XDG_CACHE_HOME"] = str(tmp_path / "user_cache")
    command = [sys.executable, "-B", str(tmp_path / "caller.py")]
    return lambda: subprocess.check_output(command, env=environment, text=True).split()


def test_a_change_in_a_helpers_file_is_not_hidden_by_the_cache(run, tmp_path):
    assert run() == ["1", "0"]
    (tmp_path / "helper.py").write_text(HELPER.format(2))
    assert run() == ["2", "0"]


def test_the_users_cache_serves_when_the_package_cannot_be_written(run, tmp_path):
    # A file in the folder's place stops even root, which permissions would not.
    (tmp_path / "__pycache__").touch()
    assert [run(), run()] == [["1", "0"], ["1", "1"]]


def test_kernels_run_with_nowhere_to_keep_them(run, tmp_path):
    (tmp_path / "__pycache__").touch()
    (tmp_path / "user_cache").touch()
    assert run() == ["1", "0"]
