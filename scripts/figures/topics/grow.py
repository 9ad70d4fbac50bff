"""Solids on a base, and overhangs: whether they are built whole, on metal, and without a collision."""

from collections.abc import Iterator

import shapely
from manifold3d import Manifold

from ..planning import Meltpath
from ..scores.solid import FAULTS, solid
from ..shapes import ball, block, mesh, outline, rod
from ..tables import table

PROCESS = {"spacing": 1.6, "layer_height": 0.6, "speed": 10}
PLATE = block((-100, -100, -5), (100, 100, 0))


def propeller() -> tuple[Manifold, Manifold]:
    section = outline(shapely.LineString([(-10, 0), (10, 0)]).buffer(3.2)).rotate(25)
    blade = section.extrude(30, n_divisions=20, twist_degrees=30).rotate((0, 90, 0)).translate((16, 0, 25))
    return sum((blade.rotate((0, 0, 90 * turn)) for turn in range(4)), Manifold()), rod(22, 50)


def branch() -> tuple[Manifold, Manifold]:
    pipe = (rod(40, 110) - rod(34, 110)).translate((0, 0, -55)).rotate((0, 90, 0))
    return (rod(19, 66) - rod(13, 66)).rotate((0, 15, 0)) - pipe.hull(), pipe


def ribs() -> tuple[Manifold, Manifold]:
    cap = ball((0, 0, -45), 70).trim_by_plane((0, 0, 1), 0)
    star = sum((block((-38, -2.4, 0), (38, 2.4, 40)).rotate((0, 0, 60 * turn)) for turn in range(3)), Manifold())
    return star ^ ball((0, 0, -45), 78), cap


def flanged_tube() -> tuple[Manifold, None]:
    return rod(25, 66) + rod(36, 6).translate((0, 0, 60)) - rod(20, 66), None


def wye() -> tuple[Manifold, None]:
    arms = [rod(9, 50).rotate((0, lean, 0)).translate((0, 0, 40)) for lean in (-50, 50)]
    return rod(9, 40) + ball((0, 0, 40), 9.05) + arms[0] + arms[1], None


PARTS = {
    "Four blades on a hub": propeller,
    "A branch on a pipe": branch,
    "Ribs on a dome": ribs,
    "A tube with a flange": flanged_tube,
    "A wye": wye,
}


def figures(meltpath: Meltpath) -> Iterator[str]:
    rows, worst = [], 0.0
    for name, make in PARTS.items():
        added, base = make()
        flags = {} if base is None else {"on": mesh(base)}
        plan = meltpath.plan("grow", mesh(added if base is None else added + base), **PROCESS, **flags)
        base = PLATE if base is None else base
        found = solid(plan.path, mesh(added - base), mesh(base), **PROCESS)
        faults = [found[key] for key in FAULTS]
        worst = max(worst, *faults)
        counts = [f"{plan.figure('stages'):g}", found["layers"], found["starts"], f"{found['volume_ratio']:.1%}"]
        rows.append([name, *counts, *(f"{fault:g}%" for fault in faults)])
    yield table(["Part", "Stages", "Layers", "Laser starts", "Volume laid, of the design's", *FAULTS.values()], rows)
    share = f"At most {worst:g}%" if worst else "Nothing"
    yield f"README: {share} missing, unsupported or colliding on {len(rows)} test parts (simulated and geometric)"
