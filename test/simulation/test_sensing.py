import numpy as np
import pytest

from rte_ros.simulation.sensing import PoseSensor


def test_the_sensor_is_late_noisy_and_sometimes_silent():
    level = (0.0, 0.0, 0.0, 1.0)
    late = PoseSensor(period=0.02, delay=0.06)
    assert [late.read((x, 0, 0), level)[0][0] for x in range(6)] == [0, 0, 0, 0, 1, 2]
    flawed = PoseSensor(period=0.02, noise=0.002, dropout_rate=1.0, dropout_seconds=0.2)
    readings = [flawed.read((0, 0, 0), level) for _ in range(5000)]
    assert 0.1 < readings.count(None) / len(readings) < 0.25
    assert np.std([reading[0] for reading in readings if reading]) == pytest.approx(0.002, rel=0.05)
