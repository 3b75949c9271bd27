"""A real scheduler and separate workers on loopback, one of which is killed at its work."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client

from rte_ros.cli.main import main
from rte_ros.evolution.cluster import connect

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
STUDY = """
replicates: 6
scenarios:
- {name: a, robot: wheeled, damage: "wheel:left:0.5", targets: 2, iterations: 300, method: rte}
"""


@pytest.fixture
def cluster(tmp_path):
    meeting = ("--scheduler-file", str(tmp_path / "scheduler.json"))
    scheduler = ("distributed.cli.dask_scheduler", "--port", "0")
    worker = ("distributed.cli.dask_worker", "--nthreads", "1", "--no-nanny")
    processes = [
        subprocess.Popen([sys.executable, "-m", *words, *LOOPBACK, *meeting], cwd=tmp_path)
        for words in (scheduler, worker, worker, worker)
    ]
    try:
        with Client(scheduler_file=meeting[1], timeout=90, set_as_default=False) as client:
            client.wait_for_workers(3, timeout=90)
            yield client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def run_and_kill_a_busy_worker(client, *words):
    pids = client.run(os.getpid)
    with ThreadPoolExecutor(1) as pool:
        command = pool.submit(main, [*map(str, words), "--scheduler", client.scheduler.address])
        while not (busy := [worker for worker, tasks in client.processing().items() if tasks]):
            assert not command.done(), "the work was over before a worker could be killed"
            time.sleep(0.01)
        os.kill(pids[busy[0]], signal.SIGKILL)
        assert command.result(timeout=180) == 0
    assert client.nthreads().keys() == pids.keys() - {busy[0]}


def test_killed_workers_change_no_result(cluster, tmp_path):
    build = ("repertoire", "build", "--evaluations", "75", "-o")
    run_and_kill_a_busy_worker(cluster, *build, tmp_path / "disturbed.yaml")
    assert (
        main([*build, str(tmp_path / "calm.yaml"), "--scheduler", cluster.scheduler.address]) == 0
    )
    assert (tmp_path / "disturbed.yaml").read_text() == (tmp_path / "calm.yaml").read_text()

    (tmp_path / "study.yaml").write_text(STUDY)
    study = ("experiment", str(tmp_path / "study.yaml"), "-o")
    run_and_kill_a_busy_worker(cluster, *study, tmp_path / "disturbed")
    assert main([*study, str(tmp_path / "calm"), "--workers", "1"]) == 0
    disturbed, calm = (tmp_path / name / "targets.csv" for name in ("disturbed", "calm"))
    assert disturbed.read_text() == calm.read_text()
    assert len(calm.read_text().splitlines()) == 1 + 6 * 2


def test_there_is_one_worker_for_each_usable_core():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        with connect() as client:
            assert list(client.nthreads().values()) == [1]
    finally:
        os.sched_setaffinity(0, allowed)
