"""Interpass temperatures, against those of an explicit solver on a grid of single beads."""

from collections.abc import Iterator

import numpy as np

from ..planning import Meltpath, Plan
from ..scores.heat import AMBIENT, interpass
from ..shapes import block, mesh, rod
from ..tables import table

PROCESS = {"spacing": 1.6, "layer_height": 0.6, "speed": 10}
STEEL = {"density": 7.95, "conductivity": 20, "heat_capacity": 500, "absorptivity": 0.4, "convection": 20}
PLATE_WIDTH, PLATE_THICKNESS = 60, 6

# Each part, and the interpass limit in °C that it is also planned with.
PARTS = {
    "Wall of two beads, 40 mm long": (block((0, 0, 0), (40, 3.2, 18)), 300),
    "Wall of one bead, 40 × 24 mm": (block((0, 0, 0), (40, 1.6, 24)), None),
    "Post, 6.4 × 6.4 × 20 mm": (block((0, 0, 0), (6.4, 6.4, 19.8)), None),
    "Block, 20 × 20 × 12 mm": (block((0, 0, 0), (20, 20, 12)), 250),
    "Tube of two beads, 30 mm across": (rod(15, 12) - rod(11.8, 12), None),
}


def compared(plan: Plan) -> tuple[str, float]:
    """The range of the error in the rise, over all layers but the first, which has none; and the solver's hottest."""
    theirs = interpass(plan.path, **PROCESS, plate_width=PLATE_WIDTH, plate_thickness=PLATE_THICKNESS, **STEEL)
    error = (np.array(plan.report["interpass"])[1:] - AMBIENT) / (theirs[1:] - AMBIENT) - 1
    return f"{error.min():+.0%} to {error.max():+.0%}".replace("-", "−"), theirs.max()


def figures(meltpath: Meltpath) -> Iterator[str]:
    plate = (PLATE_WIDTH, PLATE_WIDTH, PLATE_THICKNESS)
    flags = {**PROCESS, **STEEL, "power": 900, "emissivity": 0, "plate": plate}
    rows = []
    for name, (part, limit) in PARTS.items():
        free, _ = compared(meltpath.plan("fill", mesh(part), "--heat", **flags))
        held, hottest = compared(meltpath.plan("fill", mesh(part), max_interpass=limit, **flags)) if limit else ("", 0)
        rows.append([name, free, held, f"{hottest:.0f} °C for {limit}" if limit else ""])
    yield table(["Part", "No limit", "With a limit", "That solver's hottest layer"], rows)
