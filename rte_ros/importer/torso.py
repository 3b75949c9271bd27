"""The uniform box that stands in for the torso and all that it carries."""

import numpy as np

from rte_ros.geometry import Floats
from rte_ros.importer.limbs import Limb


def torso_box(
    solids: list[Floats], limbs: list[Limb], weight_at: Floats | None, warnings: list[str]
) -> tuple[Floats, Floats]:
    """Its centre and size. Everything is in the torso's axes, about the middle of the hips.

    The box keeps the torso's underside. It is centred on the line of symmetry, and otherwise
    on `weight_at`, the centre of mass, where that is known and can be right.
    """
    hips = np.array([limb.origins[0] for limb in limbs])
    span = np.ptp(hips, axis=0)
    points = np.concatenate(solids) if solids else np.zeros((1, 3))
    low, high = points.min(axis=0), points.max(axis=0)
    if ((high - low)[:2] < 0.3 * span[:2]).any():
        warnings.append(
            "The torso has no usable shape, so it is guessed as a box between the hips."
        )
        middle = np.array([0, 0, np.mean([limb.origins[1, 2] for limb in limbs])])
        half = np.array([span[0] / 2, span[1] / 2, span[:2].max() / 12])
        low, high = middle - half, middle + half
    # A mast or a long neck is light, and would drag the box along.
    high[2] = min(high[2], low[2] + span[:2].max())
    centre = np.array([0.0, 0.0, (low[2] + high[2]) / 2])
    if weight_at is not None:
        if abs(weight_at[0]) <= span[0] / 3:
            centre[0] = weight_at[0]
        if low[2] + 0.002 < weight_at[2] < high[2]:
            centre[2] = weight_at[2]
        if (miss := np.linalg.norm(weight_at - centre)) > 0.05 * span[:2].max():
            warnings.append(f"The torso's centre of mass is moved by {1000 * miss:.0f} mm.")
    half = np.maximum(np.minimum(high - centre, centre - low), 0.002)
    half[2] = max(centre[2] - low[2], 0.002)
    return centre, 2 * half
