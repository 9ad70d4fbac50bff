"""Coats and thin walls, against a mesh of the true surface."""

from itertools import pairwise

import numpy as np
import trimesh
from scipy.spatial import cKDTree

from .toolpath import Toolpath


def on_mesh(mesh: trimesh.Trimesh, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Indices of up to 2000 of the points, their distances to the mesh, and its normals there."""
    pick = np.random.default_rng(0).permutation(len(points))[:2000]
    _, distance, face = trimesh.proximity.closest_point(mesh, points[pick])
    return pick, distance, mesh.face_normals[face]


def clad(path: Toolpath, mesh: trimesh.Trimesh, spacing: float, speed: float) -> dict[str, float]:
    """The first layer, against an open mesh of the true surface, two spacings in from its rim."""
    path = path.layer(0)
    rim_edges = mesh.edges_sorted[trimesh.grouping.group_rows(mesh.edges_sorted, require_count=1)]
    ends, t = mesh.vertices[rim_edges], np.linspace(0, 1, 9)[:, None, None]
    rim = cKDTree((ends[:, 0] * t + ends[:, 1] * (1 - t)).reshape(-1, 3))
    points, lengths, row = path.sample(spacing / 16)
    laid = lengths * spacing * speed / path.rows["speed"][row]

    probes = trimesh.sample.sample_surface(mesh, 4000, seed=0)[0]
    tree, sigma = cKDTree(points), spacing / 2
    covered = np.mean(tree.query(probes)[0] < spacing)
    probes = probes[rim.query(probes)[0] > 2 * spacing]
    near = cKDTree(probes).sparse_distance_matrix(tree, 4 * sigma, output_type="coo_matrix")
    near.data = np.exp(-0.5 * (near.data / sigma) ** 2) / (2 * np.pi * sigma**2)

    inner = (path.rows["role"][row] == "track") & (rim.query(points)[0] > 2 * spacing)
    points, row = points[inner], row[inner]
    track = path.rows["region"][row]
    gaps = np.concatenate([cKDTree(points[track != k]).query(points[track == k])[0] for k in np.unique(track)])
    pick, distance, normals = on_mesh(mesh, points)
    cosine = np.sum(path.columns("nx", "ny", "nz")[row[pick]] * normals, axis=1)
    return {
        "tracks": len(np.unique(path.rows["region"][path.rows["role"] == "track"])),
        "spacing_error_p90": round(float(np.quantile(abs(gaps - spacing), 0.9)), 3),
        "uneven_percent": round(100 * float(np.mean(abs(near @ laid - 1) > 0.1)), 2),
        "covered_percent": round(100 * float(covered), 1),
        "off_surface_p99": round(float(np.quantile(distance, 0.99)), 3),
        "axis_error_deg_p99": round(float(np.quantile(np.degrees(np.arccos(cosine.clip(-1, 1))), 0.99)), 2),
    }


def sweep(path: Toolpath, mesh: trimesh.Trimesh, layer_height: float, speed: float) -> dict[str, float]:
    """A single-bead wall, against a mesh of its true mid-surface."""
    layers, fed = path.layers(), []
    for below, above in list(pairwise(layers[1:-1]))[:: max(len(layers) // 30, 1)]:
        upper, lower = path.layer(above), path.layer(below).sample(0.02)[0]
        points, _, row = upper.sample(1.0)
        keep = np.arange(len(points))[8:-8]  # clear of the seam
        points, row = points[keep], row[keep]
        step = points - lower[cKDTree(lower).query(points)[1]]
        rise = np.sum(step * upper.columns("nx", "ny", "nz")[row], axis=1)
        fed.append(layer_height * speed / upper.rows["speed"][row] / rise)
    points = path.sample(0.5)[0]
    probes = trimesh.sample.sample_surface(mesh, 4000, seed=0)[0]
    return {
        "layers": len(layers),
        "starts": path.starts(),
        "height_error_p99": round(float(np.quantile(abs(np.concatenate(fed) - 1), 0.99)), 3),
        "off_surface_p99": round(float(np.quantile(on_mesh(mesh, points)[1], 0.99)), 3),
        "covered_percent": round(100 * float(np.mean(cKDTree(points).query(probes)[0] < 2 * layer_height)), 1),
    }
