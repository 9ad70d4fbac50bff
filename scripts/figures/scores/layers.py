"""Flat layers: how evenly they fill a section, and how well they level a top."""

import numpy as np
import shapely
import trimesh
from scipy.ndimage import distance_transform_edt, gaussian_filter, maximum_filter, minimum_filter
from scipy.optimize import linprog

from .toolpath import Toolpath


def section(mesh: trimesh.Trimesh, z: float) -> shapely.Geometry:
    cut = mesh.section(plane_origin=[0, 0, z], plane_normal=[0, 0, 1])
    region = shapely.Polygon()
    for loop in [] if cut is None else cut.discrete:
        if len(loop) > 3:
            region = region.symmetric_difference(shapely.Polygon(loop[:, :2]).buffer(0))
    return region


def coverage(region: shapely.Geometry, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The share of each cell of the square grid x by y that lies in the region."""
    shapely.prepare(region)
    gx, gy = np.meshgrid(x, y, indexing="ij")
    share = shapely.contains_xy(region, gx, gy).astype(float)
    edge = maximum_filter(share, 3) != minimum_filter(share, 3)
    half, ex, ey = (x[1] - x[0]) / 2, gx[edge], gy[edge]
    shifts = np.linspace(-half, half, 17)[1::2]
    share[edge] = np.mean([shapely.contains_xy(region, ex + u, ey + v) for u in shifts for v in shifts], axis=0)
    return share


def layers_laid(
    path: Toolpath, x: np.ndarray, y: np.ndarray, cover: np.ndarray, spacing: float, speed: float
) -> np.ndarray:
    """Local thickness, in nominal layers, on the square grid x by y that surrounds the part."""
    cell = x[1] - x[0]
    points, lengths, row = path.sample(cell / 3)
    volume = lengths * spacing * speed / path.rows["speed"][row]
    u, v = (points[:, 0] - x[0]) / cell, (points[:, 1] - y[0]) / cell
    i, j = np.floor(u).astype(int), np.floor(v).astype(int)
    on_grid = (i >= 0) & (j >= 0) & (i < len(x) - 1) & (j < len(y) - 1)
    laid = np.zeros(cover.shape)
    for di, dj in ((0, 0), (0, 1), (1, 0), (1, 1)):
        share = volume * (1 - abs(u - i - di)) * (1 - abs(v - j - dj)) / cell**2
        np.add.at(laid, (i[on_grid] + di, j[on_grid] + dj), share[on_grid])
    sigma = spacing / 2 / cell
    wanted = gaussian_filter(cover, sigma, mode="constant")
    return gaussian_filter(laid, sigma, mode="constant") / np.maximum(wanted, 1e-9)


def fill(path: Toolpath, mesh: trimesh.Trimesh, spacing: float, layer_height: float, speed: float) -> dict[str, float]:
    """Six layers spread over the part, which must stand on z = 0."""
    planned, count = path.layers(), round(mesh.bounds[1, 2] / layer_height)
    ratios, starts, regions, travel, volume, wanted = [], 0, 0, 0.0, 0.0, 0.0
    for index in np.unique(np.linspace(0, count - 1, 6).round().astype(int)):
        region = section(mesh, (index + 0.5) * layer_height + 1e-6)
        if region.is_empty:
            continue
        x0, y0, x1, y1 = region.buffer(3 * spacing).bounds
        x, y = np.arange(x0, x1, spacing / 8.3), np.arange(y0, y1, spacing / 8.3)
        cover = coverage(region, x, y)
        inside = cover > 0.5
        regions += shapely.get_num_geometries(region)
        wanted += region.area
        if index not in planned:
            ratios.append(np.zeros(inside.sum()))
            continue
        layer = path.layer(index)
        ratios.append(layers_laid(layer, x, y, cover, spacing, speed)[inside])
        _, lengths, row = layer.sample(spacing)
        volume += np.sum(lengths * spacing * speed / layer.rows["speed"][row])
        starts, travel = starts + layer.starts(), travel + layer.travel()
    error = abs(np.concatenate(ratios) - 1)
    return {
        "uneven_percent": round(100 * float(np.mean(error > 0.15)), 2),
        "volume_ratio": round(float(volume / wanted), 3),
        "starts_per_region": round(starts / int(regions), 2),
        "travel_mm_per_layer": round(travel / len(ratios), 1),
    }


def min_zone(points: np.ndarray) -> float:
    """Minimum-zone flatness of a roughly flat set, by linear programs in a refined frame."""
    points = points - points.mean(axis=0)
    normal = np.linalg.svd(points, full_matrices=False)[2][2]
    for _ in range(3):
        frame = trimesh.geometry.align_vectors(normal, [0, 0, 1])[:3, :3]
        local = points @ frame.T
        plane, one = np.c_[local[:, :2], np.ones(len(local))], np.ones((len(local), 1))
        a, b, _, _ = linprog(
            [0, 0, 0, 1],
            np.r_[np.c_[plane, -one], np.c_[-plane, -one]],
            np.r_[local[:, 2], -local[:, 2]],
            bounds=(None, None),
        ).x
        normal = frame.T @ trimesh.unitize([-a, -b, 1])
    return float(np.ptp(points @ normal))


def compensate(
    path: Toolpath, grid: dict[str, np.ndarray], spacing: float, layer_height: float, speed: float
) -> dict[str, float]:
    """Lay the plan on the true surface and measure that again, half a spacing in from its edge.

    The grid has its axes `x` and `y`, the true top `z` (NaN off the part), and each cell's `cover`.
    """
    x, y, before = grid["x"], grid["y"], grid["z"].astype(float)
    inside = distance_transform_edt(np.isfinite(before)) * (x[1] - x[0]) > spacing / 2
    after = before + layer_height * layers_laid(path, x, y, grid["cover"], spacing, speed)
    xy = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)
    judged = np.zeros_like(inside)
    judged[::3, ::3] = inside[::3, ::3]
    was, now = (min_zone(np.c_[xy[judged], z[judged]]) for z in (before, after))
    return {
        "flatness_before": round(was, 3),
        "flatness_after": round(now, 3),
        "reduction_percent": round(100 * (1 - now / was), 1),
        "layers": len(path.layers()),
    }
