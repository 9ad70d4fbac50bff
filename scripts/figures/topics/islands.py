"""Junctions found in frames whose own are known by construction, and the evenness of two of them."""

from collections import Counter
from collections.abc import Iterator
from itertools import product

import numpy as np
import shapely

from ..planning import Meltpath, Plan
from ..scores.layers import fill
from ..shapes import frame, mesh, prism
from ..tables import table

PROCESS = {"spacing": 2.3, "layer_height": 0.6, "speed": 10}
RANDOM_FRAMES = 100
# By how many ribs arrive along each of the grid's two ways.
KINDS = {(2, 2): "cross", (2, 1): "tee", (1, 2): "tee", (1, 1): "ell"}

Junctions = list[tuple[np.ndarray, str]]


def rectangular() -> tuple[shapely.Geometry, Junctions]:
    xs, ys = {0: 1, 130: 2, 260: 2, 400: 1}, {0: 1, 110: 2, 220: 1}
    return frame(), [(np.array([x, y]), KINDS[xs[x], ys[y]]) for x, y in product(xs, ys)]


def random_frame(seed: int) -> tuple[shapely.Geometry, Junctions]:
    """A grid of ribs 4 to 24 mm wide, a sixth of them left out, which is sheared, filleted and bent."""
    rng = np.random.default_rng(seed)
    shear, fillet, sway = np.radians(rng.uniform(50, 90)), rng.uniform(0, 10), rng.uniform(0, 12)
    xs, ys = (np.cumsum(rng.uniform(90, 150, rng.integers(3, 5))) for _ in range(2))
    half_x, half_y = (rng.uniform(4, 24, len(lines)) / 2 / np.sin(shear) for lines in (xs, ys))
    ribs, arms = [], np.zeros((len(xs), len(ys), 2), int)
    for i, j, way in np.ndindex(arms.shape):
        k, m = (i, j + 1) if way else (i + 1, j)
        if k < len(xs) and m < len(ys) and rng.random() > 1 / 6:
            ribs.append(shapely.box(xs[i] - half_x[i], ys[j] - half_y[j], xs[k] + half_x[k], ys[m] + half_y[m]))
            arms[[i, k], [j, m], way] += 1

    def sheared(places: np.ndarray) -> np.ndarray:
        return places @ [[1, 0], [np.cos(shear), np.sin(shear)]]

    def bent(places: np.ndarray) -> np.ndarray:
        return places + np.outer(sway * np.sin(places[:, 0] / 90), [0, 1])

    filleted = shapely.transform(shapely.union_all(ribs), sheared).buffer(fillet).buffer(-fillet)
    junctions = [
        (bent(sheared(np.array([[xs[i], ys[j]]])))[0], kind)
        for i, j in np.ndindex(arms.shape[:2])
        if (kind := KINDS.get(tuple(arms[i, j])))
    ]
    return shapely.transform(filleted.segmentize(6), bent), junctions


def tally(plan: Plan, junctions: Junctions) -> Counter[str]:
    """In the first layer. A junction is right if the one island that holds it is of its kind."""
    islands = [island for island in plan.report["islands"] if island["layer"] == 0]
    shapes = [(shapely.Polygon(island["outline"], island["holes"]), island["kind"]) for island in islands]
    right = sum([own for shape, own in shapes if shape.contains(shapely.Point(at))] == [kind] for at, kind in junctions)
    found = sum(kind in KINDS.values() for _, kind in shapes)
    return Counter(true=len(junctions), right=right, false=found - right)


def figures(meltpath: Meltpath) -> Iterator[str]:
    rows, named = (
        [],
        {"Rectangular frame, 416 × 236 mm": rectangular(), "Curved, sheared and filleted": random_frame(0)},
    )
    for name, (region, junctions) in named.items():
        part = mesh(prism(region, 3 * PROCESS["layer_height"]))
        plan = meltpath.plan("islands", part, **PROCESS)
        count, score, first = tally(plan, junctions), fill(plan.path, part, **PROCESS), plan.report["island_layers"][0]
        rows.append(
            [
                name,
                f"{count['right']} of {count['true']}, {count['false']}",
                *(f"{first[split]['slivers']}, {first[split]['sharp_tips']}" for split in ("plan", "grid")),
                f"{score['uneven_percent']:g}%",
                f"{score['volume_ratio']:.3f}",
            ]
        )
    columns = ["Junctions right, false", "Slivers, tips", "Those of a square grid", "Uneven area", "Volume ratio"]
    yield table(["Part", *columns], rows)

    count = Counter[str]()
    for region, junctions in map(random_frame, range(RANDOM_FRAMES)):
        part = mesh(prism(region, PROCESS["layer_height"]))
        count.update(tally(meltpath.plan("islands", part, "--no-level", **PROCESS), junctions))
    yield (
        f"README: {count['right']} of {count['true']} junctions right in {RANDOM_FRAMES} generated frames,"
        f" and {count['false']} false (geometric)"
    )
