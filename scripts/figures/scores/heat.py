"""Interpass temperatures of a build in flat layers, by explicit finite volumes on a fine grid.

A layer's interpass temperature is the mean of the layer below at the moment when its first bead starts.
Properties are constant, with no radiation or latent heat. New metal arrives at 20 °C, with the absorbed
power. Every open face, the plate's underside too, loses heat to air at 20 °C. The square plate is
centred under the path. Moves take length / speed. Lengths are mm.
"""

import numba
import numpy as np

from .toolpath import Toolpath

AMBIENT = 20


@numba.njit
def exchange(
    rise: np.ndarray,
    fill: np.ndarray,
    flow: np.ndarray,
    top: int,
    conductance: np.ndarray,
    loss: np.ndarray,
    capacity: float,
    seconds: float,
) -> None:
    """One step over the cells below top. A rim of empty cells stands for the air."""
    nx, ny, _ = rise.shape
    for i in range(1, nx - 1):
        for j in range(1, ny - 1):
            for k in range(1, top):
                own, net = min(fill[i, j, k], 1.0), 0.0
                if own > 0:
                    for axis in range(3):
                        for way in (-1, 1):
                            a, b, c = i + way * (axis == 0), j + way * (axis == 1), k + way * (axis == 2)
                            shared = min(own, fill[a, b, c])
                            net += conductance[axis] * shared * (rise[a, b, c] - rise[i, j, k])
                            net -= loss[axis] * (own - shared) * rise[i, j, k]
                    net *= seconds / (capacity * fill[i, j, k])
                flow[i, j, k] = net
    rise[:, :, :top] += flow[:, :, :top]


def interpass(
    path: Toolpath,
    spacing: float,
    layer_height: float,
    speed: float,
    plate_width: float,
    plate_thickness: float,
    density: float,
    conductivity: float,
    heat_capacity: float,
    absorptivity: float,
    convection: float,
) -> np.ndarray:
    """Density in g/cm³, conductivity in W/(m K), heat capacity in J/(kg K), convection in W/(m² K)."""
    xyz, rows = path.columns("x", "y", "z"), path.rows
    side = plate_width / round(plate_width / spacing)
    size, under = np.array([side, side, layer_height]), round(plate_thickness / layer_height)
    across, beads = round(plate_width / side), xyz[rows["laser"] == 1, :2]
    corner = (beads.min(0) + beads.max(0)) / 2 - plate_width / 2 - side / 2
    fill = np.zeros((across + 2, across + 2, under + max(path.layers()) + 3))
    fill[1:-1, 1:-1, 1 : under + 1] = 1
    rise, flow = np.zeros_like(fill), np.zeros_like(fill)
    faces, capacity = size.prod() / size, density * heat_capacity * 1e-6 * size.prod()
    conductance, loss = conductivity * 1e-3 * faces / size, convection * 1e-6 * faces

    clock = np.r_[0, np.cumsum(np.linalg.norm(np.diff(xyz, axis=0), axis=1) / rows["speed"][1:])]
    step = 0.9 * capacity / (2 * conductance.sum() + 2 * loss.sum())
    times = np.arange(step / 2, clock[-1], step)
    places = (np.c_[np.interp(times, clock, xyz[:, 0]), np.interp(times, clock, xyz[:, 1])] - corner) / side
    metal, found = spacing * layer_height * speed * step / size.prod(), []
    for place, row in zip(places, rows[np.searchsorted(clock, times)]):
        if row["laser"]:
            k = under + 1 + row["layer"]
            if row["layer"] == len(found):
                found.append(AMBIENT + np.average(rise[:, :, k - 1], weights=fill[:, :, k - 1]))
            (i, j), (u, v) = place.astype(int), place % 1
            shares, cells = np.outer([1 - u, u], [1 - v, v]) + 1e-12, np.s_[i : i + 2, j : j + 2, k]
            energy = rise[cells] * fill[cells] + shares * absorptivity * row["power"] * step / capacity
            fill[cells] += shares * metal
            rise[cells] = energy / fill[cells]
        exchange(rise, fill, flow, under + 1 + len(found), conductance, loss, capacity, step)
    return np.array(found)
