"""Made-up scans of worn parts, in any pose: how they are filled, and how often they are aligned rightly."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely
import trimesh
from manifold3d import Manifold
from scipy.spatial.transform import Rotation

from ..planning import Meltpath, Refused
from ..scores.solid import FAULTS, solid
from ..shapes import ball, block, disc, mesh, outline, prism, rod, scan, sheet
from ..tables import table

PROCESS = {"spacing": 1.6, "layer_height": 0.6, "speed": 10}
# Points to the mm², and noise in mm.
DENSITY, NOISE = 4, 0.04
POSES = 8
# In mm: how far off a design may lie, and count as rightly aligned. It is the least damage that is repaired.
RIGHT = 0.2

DIE = prism(shapely.Polygon([(0, 0), (70, 0), (70, 32), (56, 46), (0, 46)]) - disc(52, 26, 6), 22)
SHAFT = rod(20, 70) + rod(14, 100) - block((10, -4, 76), (15, 4, 96))
AEROFOIL = shapely.convex_hull(disc(-14, 0, 4, 48) | disc(0, 2, 4, 48) | disc(20, -2, 1.6, 48))
BLADE = block((-24, -15, -8), (32, 15, 0)) + outline(AEROFOIL).extrude(60, n_divisions=30, twist_degrees=20)
BRACKET = block((0, 0, 0), (60, 40, 10)) + block((0, 0, 0), (12, 28, 40)) - rod(5, 10).translate((42, 14, 0))
FLANGE = rod(36, 12) + rod(18, 30) - rod(9, 30) - rod(3, 12).translate((27, 0, 0))

# Each design, with what is worn from it.
WORN = {
    "A die with a hollow and a broken edge": (DIE, ball((22, 24, 48), 30) + ball((46, -9, 32), 16.5)),
    "A shaft with eccentric wear": (SHAFT, (rod(25, 30) - rod(18.6, 30).translate((0.4, 0, 0))).translate((0, 0, 20))),
    "A blade without its tip": (BLADE, block((-40, -40, 55), (40, 40, 70))),
}
ALIGNED = {"Die": DIE, "Blade": BLADE, "Bracket": BRACKET, "Shaft with a keyway": SHAFT, "Flange with one hole": FLANGE}


def pose(seed: int) -> np.ndarray:
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.random(random_state=seed).as_matrix()
    matrix[:3, 3] = np.random.default_rng(seed).uniform(-100, 100, 3)
    return matrix


def seen(points: np.ndarray, normals: np.ndarray, toward: np.ndarray) -> np.ndarray:
    """Which points face a distant sensor, within 75°, and lie within 4 mm of the nearest in their 1 mm pixel."""
    local = points @ trimesh.geometry.align_vectors(toward, [0, 0, 1])[:3, :3].T
    pixel = np.unique(np.floor(local[:, :2]) @ [1, 10_000], return_inverse=True)[1]
    nearest = np.full(pixel.max() + 1, -np.inf)
    np.maximum.at(nearest, pixel, local[:, 2])
    return (normals @ toward > np.cos(np.radians(75))) & (local[:, 2] > nearest[pixel] - 4)


def partial_scan(design: Manifold, seed: int) -> np.ndarray:
    """With a ball cut from its upper side, seen from there and two to six other sides. Every other one has a table."""
    rng, whole = np.random.default_rng(seed), mesh(design)
    points, normals = scan(whole, 1, 0, seed)
    at = rng.choice(np.flatnonzero((normals[:, 2] > -0.5) & (points[:, 2] > whole.bounds[0, 2] + 6)))
    views = [normals[at], *trimesh.unitize(rng.normal([0, 0, 0.7], 1, (rng.integers(2, 7), 3)))]
    scene = mesh(design - ball(points[at] + 10 * normals[at], 12))
    if seed % 2:
        (left, front, floor), (right, back, _) = whole.bounds + [[-15, -15, 0], [15, 15, 0]]
        scene += sheet(lambda u, v: (left + u * (right - left), front + v * (back - front), floor + 0 * u), (1, 1))
        views = [view if view[2] >= 0 else view * [1, 1, -1] for view in views]
    points, normals = scan(scene, DENSITY, NOISE, seed)
    return points[np.any([seen(points, normals, view) for view in views], axis=0)]


def outcome(meltpath: Meltpath, design: Manifold, seed: int) -> tuple[str, float]:
    """How one scan fared, and its worst corner's distance from the true design."""
    part, points = mesh(design), trimesh.transform_points(partial_scan(design, seed), pose(seed))
    try:
        plan = meltpath.plan("repair", points, part=part, **PROCESS)
    except Refused:
        return "Refused", np.nan
    back = np.linalg.inv(pose(seed)) @ np.reshape(plan.report["part_to_scan"], (4, 4))
    error = trimesh.proximity.closest_point(part, trimesh.transform_points(part.vertices, back))[1].max()
    if error < RIGHT:
        return "Right", error
    is_warned = any("check the alignment" in warning.lower() for warning in plan.report["warnings"])
    return "Wrong, with a warning" if is_warned else "Wrong, with none", np.nan


def filling(meltpath: Meltpath) -> str:
    rows = []
    for seed, (name, (design, wear)) in enumerate(WORN.items()):
        left, lost = (mesh(each).apply_transform(pose(seed)) for each in (design - wear, design ^ wear))
        plan = meltpath.plan("repair", scan(left, DENSITY, NOISE)[0], part=mesh(design), allowance=0, **PROCESS)
        found = solid(plan.path, lost, left, **PROCESS)
        volumes = f"{plan.figure('missing_volume'):,.0f} and {lost.volume:,.0f}"
        rows.append([name, found["layers"], found["starts"], volumes, *(f"{found[key]:g}%" for key in FAULTS)])
    return table(["Part", "Layers", "Laser starts", "Volume found, and true, in mm³", *FAULTS.values()], rows)


def figures(meltpath: Meltpath) -> Iterator[str]:
    yield filling(meltpath)
    fates = ["Right", "Wrong, with a warning", "Wrong, with none", "Refused"]
    rows, total = [], Counter[str]()
    for number, (name, design) in enumerate(ALIGNED.items()):
        found, errors = zip(*(outcome(meltpath, design, POSES * number + seed) for seed in range(POSES)))
        total.update(found)
        rows.append([name, *map(found.count, fates), f"{np.nanmax(errors):.3f} mm"])
    yield table(["Part", *fates, "Largest error of a right one"], rows)
    right, warned, unwarned, refused = (total[fate] for fate in fates)
    yield (
        f"README: {right} of {total.total()} generated scans aligned rightly; {warned} wrongly with a warning,"
        f" {unwarned} without one, and {refused} refused (geometric)"
    )
