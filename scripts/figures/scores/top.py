"""The top of a whole build with upright walls, as a machine of limited acceleration would lay it.

Powder feed is constant, so metal lands in proportion to the time spent at a place. The machine slows
for corners, and cannot finish a move in less than a set time. All layers are added up, and the height
error in mm is given under blurs of a half, one and two spacings, half a spacing in from the edge.
It is a mass balance: it knows nothing of how a melt pool or the stand-off evens a surface.
"""

import numpy as np
import trimesh
from scipy.ndimage import distance_transform_edt, gaussian_filter

from .layers import coverage, section
from .toolpath import Toolpath


def as_run(
    path: Toolpath, acceleration: float, corner_blend: float, shortest_move: float, step: float
) -> tuple[np.ndarray, np.ndarray]:
    """Points along the laser-on moves, and the seconds spent at each."""
    xyz = path.columns("x", "y", "z")
    moves = np.diff(xyz, axis=0)
    real = np.linalg.norm(moves, axis=1) > 1e-9
    starts, moves, rows = xyz[:-1][real], moves[real], path.rows[1:][real]
    lengths = np.linalg.norm(moves, axis=1)
    cruise = np.minimum(rows["speed"], lengths / shortest_move) ** 2

    # A corner is taken on an arc that begins corner_blend before it, or half way along the shorter move.
    ways = moves / lengths[:, None]
    half_turn = np.arccos(np.sum(ways[1:] * ways[:-1], axis=1).clip(-1, 1)) / 2
    radius = np.minimum(corner_blend, np.minimum(lengths[1:], lengths[:-1]) / 2) / np.maximum(np.tan(half_turn), 1e-9)
    corner = np.r_[0, np.minimum(np.minimum(cruise[1:], cruise[:-1]), acceleration * radius), 0]
    gain = np.r_[0, np.cumsum(2 * acceleration * lengths)]
    forward = np.minimum.accumulate(corner - gain) + gain
    backward = np.minimum.accumulate((corner + gain)[::-1])[::-1] - gain
    corner = np.minimum(forward, backward).clip(0)

    on = np.flatnonzero(rows["laser"] == 1)
    counts = np.ceil(lengths[on] / step).astype(int)
    move, pieces = np.repeat(on, counts), np.repeat(counts, counts)
    t = (np.arange(len(move)) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) / pieces
    rising = corner[move] + 2 * acceleration * lengths[move] * t
    falling = corner[move + 1] + 2 * acceleration * lengths[move] * (1 - t)
    speed = np.sqrt(np.minimum(cruise[move], np.minimum(rising, falling)))
    return starts[move] + moves[move] * t[:, None], lengths[move] / pieces / speed


def top(
    path: Toolpath,
    mesh: trimesh.Trimesh,
    spacing: float,
    layer_height: float,
    speed: float,
    acceleration: float,
    corner_blend: float,
    shortest_move: float,
) -> dict[str, float]:
    """The part stands on z = 0, and is a whole number of layers high."""
    cell = spacing / 6.3
    region = section(mesh, layer_height / 2)
    x0, y0, x1, y1 = region.buffer(8 * spacing).bounds
    x, y = np.arange(x0, x1, cell), np.arange(y0, y1, cell)
    cover, laid = coverage(region, x, y), np.zeros((len(x), len(y)))
    points, seconds = as_run(path, acceleration, corner_blend, shortest_move, cell / 2)
    u, v = (points[:, 0] - x0) / cell, (points[:, 1] - y0) / cell
    i, j = u.astype(int), v.astype(int)
    for di, dj in np.ndindex(2, 2):
        np.add.at(laid, (i + di, j + dj), seconds * (1 - abs(u - i - di)) * (1 - abs(v - j - dj)))
    laid *= spacing * layer_height * speed / cell**2
    judged = distance_transform_edt(cover > 0.5) * cell > spacing / 2
    figures = {}
    for name, blur in (("fine", 0.5), ("bead", 1), ("broad", 2)):
        sigma = blur * spacing / cell
        error = gaussian_filter(laid, sigma)[judged] / gaussian_filter(cover, sigma)[judged] - mesh.bounds[1, 2]
        figures[f"{name}_error"] = round(float(abs(error).max()), 2)
    return figures
