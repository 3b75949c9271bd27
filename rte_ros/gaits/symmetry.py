"""The hexapod's symmetries, applied to tables of gaits of shape (gaits, 36)."""

import numpy as np

from rte_ros.gaits.gait import SAMPLES_PER_PERIOD
from rte_ros.geometry import Floats

AMPLITUDE, PHASE, DUTY = range(3)
HIP, LIFT = range(2)


def signals_of(gaits: Floats) -> Floats:
    """A copy with shape (gaits, leg, hip or lift, amplitude or phase or duty)."""
    return gaits.reshape(-1, 6, 2, 3).copy()


def snapped(gaits: Floats) -> Floats:
    """The nearest valid gaits with short decimals. Phases wrap; the rest is clipped.

    Phases and duty cycles go to the middle of a sample, so that rounding cannot change a gait.
    """
    signals = signals_of(gaits)
    signals[..., PHASE] %= 1.0
    signals[..., PHASE:] = (
        np.floor(signals[..., PHASE:] * SAMPLES_PER_PERIOD) + 0.5
    ) / SAMPLES_PER_PERIOD
    return np.asarray(np.clip(signals, 0, 1).round(3).reshape(gaits.shape))


def mirrored(gaits: Floats) -> Floats:
    """Left for right. An outcome (x, y, yaw) becomes (x, -y, -yaw)."""
    return hips_negated(signals_of(gaits)[:, ::-1])


def front_to_back(gaits: Floats) -> Floats:
    """Front for rear. The body is only nearly symmetric this way."""
    return hips_negated(signals_of(gaits)[:, [2, 1, 0, 5, 4, 3]])


def backwards(gaits: Floats) -> Floats:
    """Played in reverse. A slow gait then retraces its steps."""
    signals = signals_of(gaits)
    shift, high = _in_samples(signals)
    signals[..., PHASE] = (high - shift + 0.5) / SAMPLES_PER_PERIOD
    return snapped(signals.reshape(-1, 36))


def _in_samples(signals: Floats) -> tuple[Floats, Floats]:
    samples = np.floor(signals * SAMPLES_PER_PERIOD)
    return samples[..., PHASE], samples[..., DUTY]


def hips_negated(gaits: Floats) -> Floats:
    """Each hip swings the other way, so the gait walks in reverse."""
    signals = signals_of(gaits)
    hips = signals[:, :, HIP]
    shift, high = _in_samples(hips)
    hips[..., PHASE] = (shift - high + 0.5) / SAMPLES_PER_PERIOD
    hips[..., DUTY] = (SAMPLES_PER_PERIOD - high + 0.5) / SAMPLES_PER_PERIOD
    return snapped(signals.reshape(-1, 36))
