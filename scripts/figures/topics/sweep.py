"""Ducts and a blade, against their true mid-surfaces."""

from collections.abc import Callable, Iterator

import numpy as np
import trimesh

from ..planning import Meltpath
from ..scores.surfaces import sweep
from ..shapes import sheet
from ..tables import table

PROCESS = {"layer_height": 0.6, "speed": 8.5}
PAPER_LOFT = ["--section=circle:60", "--section=rectangle:60,60", "--centreline=arc:250,45", "--twist=45"]

Radius = Callable[[np.ndarray, np.ndarray], np.ndarray | float]


def bend(radius: Radius, bend_radius: float, degrees: float, twist: float = 0) -> trimesh.Trimesh:
    """A tube that leaves the origin along z and bends toward x. Its radius is given by share of length and angle."""

    def place(around: np.ndarray, along: np.ndarray) -> tuple[np.ndarray, ...]:
        reach, angle = radius(along, 2 * np.pi * around), 2 * np.pi * around + np.radians(twist) * along
        arm, turn = bend_radius - reach * np.cos(angle), np.radians(degrees) * along
        return bend_radius - arm * np.cos(turn), reach * np.sin(angle), arm * np.sin(turn)

    return sheet(place, (160, 80))


def circle_to_square(along: np.ndarray, angle: np.ndarray) -> np.ndarray:
    return 30 * (1 - along + along / np.maximum(abs(np.cos(angle)), abs(np.sin(angle))))


def s_duct(radius: float, around: np.ndarray, along: np.ndarray) -> tuple[np.ndarray, ...]:
    """Steps 40 mm aside over a height of 180 mm."""
    lean, across = np.arctan(20 * np.pi / 180 * np.sin(np.pi * along)), radius * np.cos(2 * np.pi * around)
    x, z = 20 * (1 - np.cos(np.pi * along)) + across * np.cos(lean), 180 * along - across * np.sin(lean)
    return x, radius * np.sin(2 * np.pi * around), z


def solid_s_duct() -> trimesh.Trimesh:
    skins = [
        sheet(lambda u, v: s_duct(26.5, u, v), (96, 60)),
        sheet(lambda u, v: s_duct(23.5, u, 1 - v), (96, 60)),
        sheet(lambda u, v: s_duct(23.5 + 3 * v, u, 0 * v), (96, 1)),
        sheet(lambda u, v: s_duct(26.5 - 3 * v, u, 0 * v + 1), (96, 1)),
    ]
    return trimesh.util.concatenate(skins)


def blade() -> trimesh.Trimesh:
    def place(chord: np.ndarray, along: np.ndarray) -> tuple[np.ndarray, ...]:
        x, y, twist = 60 * (chord - 0.5), 8 * np.sin(np.pi * chord), np.radians(30) * along
        return x * np.cos(twist) - y * np.sin(twist), x * np.sin(twist) + y * np.cos(twist), 120 * along

    return sheet(place, (60, 60))


def figures(meltpath: Meltpath) -> Iterator[str]:
    paper, pipe = bend(circle_to_square, 250, 45, twist=45), bend(lambda *_: 20, 60, 90)
    cases = {
        "The paper's, as a loft": (PAPER_LOFT, paper),
        "The paper's, as a mesh of 25,600 triangles": ([paper], paper),
        "An S-duct, as a solid with a 3 mm wall": ([solid_s_duct()], sheet(lambda u, v: s_duct(25, u, v), (96, 60))),
        "A 90° pipe bend at 1.5 diameters": ([pipe], pipe),
        "A twisted blade, as an open surface": ([blade()], blade()),
    }
    rows, errors = [], []
    for name, (words, truth) in cases.items():
        path = meltpath.plan("sweep", *words, width=3, **PROCESS).path
        found, speeds = sweep(path, truth, **PROCESS), path.rows["speed"][path.rows["laser"] == 1] / PROCESS["speed"]
        errors.append(found["height_error_p99"])
        rows.append(
            [
                name,
                found["layers"],
                found["starts"],
                f"{errors[-1]:.1%}",
                f"{found['off_surface_p99']:.3f} mm",
                f"{found['covered_percent']:g}%",
                f"{speeds.min():.2f} to {speeds.max():.2f}",
            ]
        )
    yield table(["Duct", "Layers", "Laser starts", "Height error", "Off the wall", "Covered", "Speed, × nominal"], rows)
    yield f"README: Fed height within {max(errors):.1%} of the gap on {len(rows)} walls (geometric, 99th percentile)"
