"""Made-up deposits, scanned, levelled and measured again; and flatness against linear programming."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial.transform import Rotation

from ..planning import Meltpath
from ..scores.layers import compensate, coverage, min_zone
from ..shapes import disc, mesh, prism
from ..tables import table

PROCESS = {"spacing": 2.3, "layer_height": 0.6, "speed": 10}
HEIGHT, NOISE, PITCH = 4.2, 0.025, (0.3, 0.5)
# How much plate a scan shows round the deposit, in mm. Its rows miss the edges, as a real one's would.
MARGIN = 8.13
BLOCK = shapely.box(0, 0, 100, 90)


@dataclass
class Deposit:
    """Two dents, a mound and slumped edges."""

    region: shapely.Geometry
    depth: float = 1.2
    flank: float = 6

    def top(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        def patch(centre_x: float, centre_y: float, radius: float) -> np.ndarray:
            reach = radius * (1 + 0.15 * np.sin(3 * np.arctan2(y - centre_y, x - centre_x)))
            within = ((reach - np.hypot(x - centre_x, y - centre_y)) / self.flank + 0.5).clip(0, 1)
            return within**2 * (3 - 2 * within)

        dents = self.depth * (patch(24, 62, 19) + 0.9 * patch(72, 18, 14))
        slump = 0.35 * np.exp(-shapely.distance(self.region.boundary, shapely.points(x, y)) / 2.5)
        top = HEIGHT - dents + self.depth / 3 * patch(82, 72, 8) - slump
        return np.where(shapely.contains_xy(self.region, x, y), top, np.nan)

    def axes(self, pitch: tuple[float, float]) -> list[np.ndarray]:
        low, high = np.reshape(self.region.bounds, (2, 2))
        return [np.arange(*each) for each in zip(low - MARGIN, high + MARGIN, pitch)]

    def truth(self) -> dict[str, np.ndarray]:
        x, y = self.axes((0.25, 0.25))
        return {"x": x, "y": y, "z": self.top(*np.meshgrid(x, y, indexing="ij")), "cover": coverage(self.region, x, y)}

    def scan(self) -> np.ndarray:
        """With noise, 0.2% of spikes and 0.8% of dropouts."""
        x, y = (each.ravel() for each in np.meshgrid(*self.axes(PITCH)))
        rng = np.random.default_rng(0)
        lot, spikes = rng.random(len(x)), rng.uniform(-4, 4, len(x))
        z = np.nan_to_num(self.top(x, y)) + rng.normal(0, NOISE, len(x)) + spikes * (lot < 0.002)
        return np.c_[x, y, z][lot < 0.992]


DEPOSITS = {
    "100 × 90 block": Deposit(BLOCK),
    "With a hole and a notch": Deposit(BLOCK - disc(55, 48, 12) - shapely.box(0, 0, 30, 25)),
    "Deep dents": Deposit(BLOCK, depth=2.4),
    "Shallow dents": Deposit(BLOCK, depth=0.6),
    "Dents with flanks only 3 mm wide": Deposit(BLOCK, flank=3),
    "Wall 5 mm wide": Deposit(shapely.box(15, 10, 85, 72) - shapely.box(20, 15, 80, 67)),
}


def alignment_error(meltpath: Meltpath, deposit: Deposit) -> float:
    """At the worst corner, of a scan that is turned by 20°, tilted by 2° and shifted by 15 mm."""
    turn, shift = Rotation.from_euler("zx", [20, 2], degrees=True), [12, -9, 0]
    scan, part = turn.apply(deposit.scan()) + shift, mesh(prism(deposit.region, 12))
    plan = meltpath.plan("compensate", scan, part=part, at_height=HEIGHT, **PROCESS)
    found, corners = (
        np.reshape(plan.report["alignment"]["matrix"], (3, 4)),
        np.array(mesh(prism(deposit.region, HEIGHT)).vertices),
    )
    return np.linalg.norm((turn.apply(corners) + shift) @ found[:, :3].T + found[:, 3] - corners, axis=1).max()


def flatness_error(meltpath: Meltpath, seed: int) -> float:
    points = np.random.default_rng(seed).uniform(-1, 1, (200, 3)) * [50, 30, 0.5]
    points = Rotation.random(random_state=seed).apply(points).round(9)
    return abs(json.loads(meltpath.run("flatness", points, "--raw", "--json"))["flatness"] - min_zone(points))


def figures(meltpath: Meltpath) -> Iterator[str]:
    def score(deposit: Deposit, **flags: object) -> dict[str, float]:
        known = {"part": mesh(prism(deposit.region, 12)), "at_height": HEIGHT, "align": "none"}
        plan = meltpath.plan("compensate", deposit.scan(), **known, **PROCESS, **flags)
        return compensate(plan.path, deposit.truth(), **PROCESS)

    scores = {name: score(deposit) for name, deposit in DEPOSITS.items()}
    rows = [
        [
            name,
            *(f"{found[key]:.2f}" for key in ("flatness_before", "flatness_after")),
            f"{found['reduction_percent']:.0f}%",
            found["layers"],
            f"{alignment_error(meltpath, DEPOSITS[name]):.2f}",
        ]
        for name, found in scores.items()
    ]
    yield table(["Deposit", "Before, mm", "After, mm", "Removed", "Layers", "Alignment's error, mm"], rows)
    by_spacing = score(Deposit(BLOCK), method="spacing")
    yield f"`--method spacing` removes {by_spacing['reduction_percent']:.0f}% on the block."
    worst = max(flatness_error(meltpath, seed) for seed in range(40))
    yield f"On 40 random sets of points at any tilt, flatness is within {worst:.0e} mm of a linear program's."
    block = scores["100 × 90 block"]
    yield (
        f"README: {block['reduction_percent']:.0f}% of a test block's flatness error removed"
        f" in {block['layers']} layers (simulated)"
    )
