"""Makes solids and surfaces, and scans of them."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import shapely
import trimesh
from manifold3d import CrossSection, Manifold

SIDES = 96


def disc(x: float, y: float, radius: float, sides: int = SIDES) -> shapely.Polygon:
    return shapely.Point(x, y).buffer(radius, quad_segs=sides // 4)


def outline(region: shapely.Geometry) -> CrossSection:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region)))
    return CrossSection([np.array(ring.coords)[:-1] for ring in rings])


def prism(region: shapely.Geometry, height: float) -> Manifold:
    return outline(region).extrude(height)


def block(low: tuple[float, ...], high: tuple[float, ...]) -> Manifold:
    return Manifold.cube(np.subtract(high, low)).translate(low)


def rod(radius: float, length: float) -> Manifold:
    """Up from the origin."""
    return Manifold.cylinder(length, radius, quality=SIDES)


def ball(centre: tuple[float, ...], radius: float) -> Manifold:
    return Manifold.sphere(radius, SIDES).translate(centre)


def mesh(solid: Manifold) -> trimesh.Trimesh:
    made = solid.to_mesh()
    return trimesh.Trimesh(made.vert_properties[:, :3], made.tri_verts)


def sheet(place: Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, ...]], steps: tuple[int, int]) -> trimesh.Trimesh:
    """The surface of `place(u, v)` for both from 0 to 1. Edges that meet are joined."""
    u, v = np.meshgrid(*(np.linspace(0, 1, count + 1) for count in steps), indexing="ij")
    index = np.arange(u.size).reshape(u.shape)
    a, b, c, d = (corner.ravel() for corner in (index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]))
    made = trimesh.Trimesh(np.stack(place(u, v), axis=-1).reshape(-1, 3), np.r_[np.c_[a, b, c], np.c_[a, c, d]])
    made.update_faces(made.nondegenerate_faces())
    return made


def scan(surface: trimesh.Trimesh, density: float, noise: float, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """So many points to the mm², with this standard deviation along each axis, and the normals there."""
    points, faces = trimesh.sample.sample_surface(surface, round(density * surface.area), seed=seed)
    return points + np.random.default_rng(seed).normal(0, noise, points.shape), surface.face_normals[faces]


def plate(height: float) -> trimesh.Trimesh:
    """50 x 30 mm, with two holes and two notches."""
    notches = shapely.box(8, 0, 14, 6) | shapely.Polygon([(21, 30), (25, 21), (29, 30)])
    return mesh(prism(shapely.box(0, 0, 50, 30) - notches - disc(13, 19, 5, 64) - disc(37, 11, 5, 64), height))


def frame() -> shapely.Geometry:
    """416 x 236 mm, with six bays."""
    bays = [
        shapely.box(left, foot, right, top)
        for left, right in ((8, 124), (136, 254), (266, 392))
        for foot, top in ((8, 104), (116, 212))
    ]
    return shapely.box(-8, -8, 408, 228) - shapely.union_all(bays)


def real_part(name: str, scale: float = 1) -> trimesh.Trimesh | None:
    """A mesh of the corpus, if there is one, stood on z = 0."""
    if not (corpus := os.environ.get("MELTPATH_CORPUS")):
        return None
    part = trimesh.load(Path(corpus, "mesh", name), force="mesh").apply_scale(scale)
    return part.apply_translation([0, 0, -part.bounds[0, 2]])
