"""Does a path with any nozzle directions build a given solid, on metal that is there, without a crash?

Metal is a mass balance, blurred by half a spacing. Under that blur, stock and earlier layers fill 0.5 of
the space round a bead's foot on a flat face. Below 0.15, as on a wall that leans by over about 50°, the
bead is unsupported. The nozzle is the default cell's cone.
"""

import numpy as np
import trimesh
from scipy.ndimage import gaussian_filter, map_coordinates
from scipy.spatial import cKDTree

from .layers import coverage, section
from .toolpath import Toolpath

STAND_OFF, TIP_RADIUS, CONE_SLOPE, CONE_LENGTH = 12, 5, np.tan(np.radians(25)), 80
FAULTS = {
    "missing_percent": "Missing",
    "overfilled_percent": "Overfilled",
    "stray_percent": "Stray",
    "unsupported_percent": "Unsupported",
    "colliding_percent": "Colliding",
}


def occupancy(mesh: trimesh.Trimesh, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    return np.stack([coverage(section(mesh, height), x, y) for height in z], axis=-1)


def hits(point: np.ndarray, axis: np.ndarray, metal: np.ndarray, spacing: float) -> bool:
    """Whether any of the metal is inside the nozzle, or in the beam below it."""
    offsets = metal - point
    along = offsets @ axis
    across = np.sqrt(np.maximum(np.einsum("ij,ij->i", offsets, offsets) - along**2, 0))
    radius = np.where(along > STAND_OFF, TIP_RADIUS + (along - STAND_OFF) * CONE_SLOPE, 0.4 * spacing)
    return bool(np.any((along > 2 * spacing) & (along < STAND_OFF + CONE_LENGTH) & (across < radius)))


def solid(
    path: Toolpath, goal: trimesh.Trimesh, base: trimesh.Trimesh, spacing: float, layer_height: float, speed: float
) -> dict[str, float]:
    """The goal is the closed solid to add, and the base the closed solid that it is added to."""
    rng = np.random.default_rng(0)
    points, lengths, row = path.sample(spacing / 5)
    axes, layers = path.columns("nx", "ny", "nz")[row], path.rows["layer"][row]
    volume = lengths * spacing * layer_height * speed / path.rows["speed"][row]
    centres = points + axes * layer_height / 2

    cell = spacing / 2.7
    low, high = goal.bounds[0] - 3 * spacing, goal.bounds[1] + 3 * spacing
    grid = [np.arange(a, b, cell) for a, b in zip(low, high)]
    want, there = occupancy(goal, *grid), occupancy(base, *grid)
    laid, at = np.zeros(want.shape), (centres - low) / cell
    within = np.all((at >= 0) & (at < np.array(want.shape) - 1), axis=1)
    at, index = at[within], at[within].astype(int)
    for corner in np.ndindex(2, 2, 2):
        np.add.at(laid, tuple((index + corner).T), volume[within] * np.prod(1 - abs(at - index - corner), axis=1))
    sigma = spacing / 2 / cell
    laid, blurred, there = (gaussian_filter(field, sigma) for field in (laid / cell**3, want, there))
    stray = volume[~within].sum() + volume[within][blurred[tuple(np.round(at).astype(int).T)] < 0.02].sum()

    tried = rng.permutation(len(points))[:20_000]
    below = map_coordinates(there, ((points[tried] - low) / cell).T, order=1)
    pairs = cKDTree(points[tried]).sparse_distance_matrix(cKDTree(centres), 2 * spacing, output_type="coo_matrix")
    weights = np.exp(-2 * (pairs.data / spacing) ** 2) / (np.pi / 2 * spacing**2) ** 1.5
    np.add.at(below, pairs.row, weights * volume[pairs.col] * (layers[pairs.col] < layers[tried][pairs.row]))

    surface, stride = trimesh.sample.sample_surface(base, 40_000, seed=0)[0], max(len(points) // 40_000, 1)
    crashes = [hits(points[i], axes[i], np.r_[surface, centres[:i:stride]], spacing) for i in tried[:1000]]
    return {
        "missing_percent": round(100 * float(want[laid < blurred - 0.25].sum() / want.sum()), 2),
        "overfilled_percent": round(100 * float(np.sum(laid + there > 1.25) / want.sum()), 2),
        "stray_percent": round(100 * float(stray / volume.sum()), 2),
        "volume_ratio": round(float(volume.sum() / goal.volume), 3),
        "unsupported_percent": round(100 * float(np.mean(below < 0.15)), 2),
        "colliding_percent": round(100 * float(np.mean(crashes)), 1),
        "starts": path.starts(),
        "layers": len(path.layers()),
    }
