"""From where to look at a truss."""

from collections.abc import Sequence

import numpy as np

from trussform.report.figures.sheet import Array

# Azimuth and elevation in degrees, from the most usual on. None looks along a diagonal of a grid.
_VIEWS = [(turn, rise) for rise in (22, 32, 44, 56) for turn in (24, 14, 34)]
_JUDGED = 150  # joints, and bars
_ENOUGH = 0.03  # the gap from a joint to a bar, over the extent, beyond which more does not help
_HABIT = 0.985  # each view must be this much clearer than the one before it


def clearest_view(points: Array, starts: Sequence[int], ends: Sequence[int]) -> Array:
    """The model's axes as the eye sees them. In space it is the axonometry, with z upward, in
    which the joints stand clearest of other joints' bars."""
    if points.shape[1] == 2:
        return np.eye(2)
    views = [_axonometry(*np.radians(angles)) for angles in _VIEWS]
    if not starts:
        return views[0]
    joints = np.arange(len(points))[:: 1 + len(points) // _JUDGED]
    bars = np.array([starts, ends]).T[:: 1 + len(starts) // _JUDGED]
    scores = [_clearance(points @ view, joints, bars) * _HABIT**at for at, view in enumerate(views)]
    return views[int(np.argmax(scores))]


def _axonometry(azimuth: float, elevation: float) -> Array:
    cos, sin, rise = np.cos(azimuth), np.sin(azimuth), np.sin(elevation)
    return np.array([(cos, -sin * rise), (sin, cos * rise), (0, np.cos(elevation))])


def _clearance(seen: Array, joints: np.ndarray, bars: np.ndarray) -> float:
    seen = (seen - seen.min(axis=0)) / (np.ptp(seen, axis=0).max() or 1)
    starts, spans = seen[bars[:, 0]], seen[bars[:, 1]] - seen[bars[:, 0]]
    offsets = seen[joints, None] - starts
    shares = (offsets * spans).sum(axis=2) / np.maximum((spans**2).sum(axis=1), 1e-18)
    gaps = np.linalg.norm(offsets - shares.clip(0, 1)[..., None] * spans, axis=2)
    gaps[(bars == joints[:, None, None]).any(axis=2)] = _ENOUGH
    return float(np.sqrt(gaps.min(axis=1).clip(max=_ENOUGH)).mean())
