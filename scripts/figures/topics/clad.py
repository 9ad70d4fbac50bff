"""Coats on made-up scans, against the true surface."""

from collections.abc import Iterator

import numpy as np
import trimesh

from ..planning import Meltpath
from ..scores.surfaces import clad
from ..shapes import scan, sheet
from ..tables import table

WIDTH, OVERLAP, SPEED = 3.2, 0.5, 10
RADIUS = 20
# Points to the mm², and noise in mm.
FINE, ROUGH = (5, 0.05), (3, 0.2)


def dome() -> trimesh.Trimesh:
    def place(down: np.ndarray, around: np.ndarray) -> tuple[np.ndarray, ...]:
        reach, angle = RADIUS * np.sin(down * np.pi / 2), 2 * np.pi * around
        return reach * np.cos(angle), reach * np.sin(angle), RADIUS * np.cos(down * np.pi / 2)

    return sheet(place, (48, 160))


def on_table(quality: tuple[float, float]) -> np.ndarray:
    flat, _ = scan(sheet(lambda u, v: (70 * u - 35, 70 * v - 35, 0 * u), (1, 1)), *quality, seed=1)
    return np.r_[scan(dome(), *quality)[0], flat[np.hypot(flat[:, 0], flat[:, 1]) > RADIUS]]


def saddle() -> trimesh.Trimesh:
    def place(out: np.ndarray, around: np.ndarray) -> tuple[np.ndarray, ...]:
        cos, sin = np.cos(2 * np.pi * around), np.sin(2 * np.pi * around)
        reach = 7 + out * (35 / np.maximum(abs(cos), abs(sin)) - 7)
        return reach * cos, reach * sin, reach**2 * (cos**2 - sin**2) / 150

    return sheet(place, (40, 200))


def waves() -> trimesh.Trimesh:
    return sheet(lambda u, v: (70 * u, 60 * v, 4 * np.sin(7 * u) * np.cos(5 * v)), (100, 90))


def figures(meltpath: Meltpath) -> Iterator[str]:
    cases = {
        "Dome of radius 20 mm on a table": (on_table(FINE), dome(), {}),
        "The same by plane cuts": (on_table(FINE), dome(), {"pattern": "planes"}),
        "The same as a mesh": (dome(), dome(), {}),
        "The same at 3 points to the mm², with 0.2 mm of noise": (on_table(ROUGH), dome(), {}),
        "Saddle with a hole": (scan(saddle(), *FINE)[0], saddle(), {}),
        "Waves, 4 mm in amplitude": (scan(waves(), *FINE)[0], waves(), {}),
    }
    rows = []
    for name, (surface, truth, flags) in cases.items():
        plan = meltpath.plan("clad", surface, width=WIDTH, overlap=OVERLAP, speed=SPEED, **flags)
        found = clad(plan.path, truth, WIDTH * (1 - OVERLAP), SPEED)
        rows.append(
            [
                name,
                found["tracks"],
                f"{found['spacing_error_p90']:.3f}",
                f"{found['uneven_percent']:g}",
                f"{found['covered_percent']:g}",
                f"{found['off_surface_p99']:.3f}",
                f"{found['axis_error_deg_p99']:.1f}",
            ]
        )
    columns = ["Spacing error, 90th percentile (mm)", "Uneven (%)", "Covered (%)", "Off the surface, 99th (mm)"]
    yield table(["Surface", "Tracks", *columns, "Nozzle off the normal, 99th (°)"], rows)
    yield (
        f"README: Spacing within {rows[0][2]} mm on a dome, against {float(rows[1][2]):.2f} mm for plane cuts"
        " (geometric, 90th percentile)"
    )
