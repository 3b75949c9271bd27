import shutil

from rte_ros.cli.main import main
from rte_ros.files.resources import shipped


def test_a_build_says_at_once_whether_it_starts_or_resumes(tmp_path, capsys):
    shutil.copy(shipped("config/bodies/pexod.yaml"), tmp_path / "body.yaml")
    # No cluster can have this address, so nothing is built.
    command = ["robot", "build", str(tmp_path), "--minutes", "3", "--scheduler", "none://none"]
    assert main(command) == 2
    assert capsys.readouterr().err.startswith("Starting. The whole build is about 3 minutes'")
    (checkpoint := tmp_path / "strides.yaml.checkpoint.npz").touch()
    assert main(command) == 2
    assert capsys.readouterr().err.startswith(f"Resuming from {checkpoint}.")
