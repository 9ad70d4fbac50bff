"""Evenness and laser starts of each pattern, beside the peer's."""

from collections.abc import Iterator
from pathlib import Path

import shapely
import trimesh

from .. import peer
from ..planning import Meltpath
from ..scores.layers import fill
from ..shapes import disc, frame, mesh, plate, prism, real_part
from ..tables import table

PROCESS = {"spacing": 1.3, "layer_height": 0.6, "speed": 5}
HEIGHT = 3.6


def parts() -> dict[str, trimesh.Trimesh]:
    rib = shapely.Polygon([(-70, -0.65), (-19, -3.5), (-19, 3.5), (-70, 0.65)])
    tapers = (disc(0, 0, 20, 128) | rib) - disc(2.2, 0, 16.4, 128)
    named = {
        "Plate with holes and notches": plate(HEIGHT),
        "Tapering rib and ring": mesh(prism(tapers, HEIGHT)),
        "Rectangular frame": mesh(prism(frame(), HEIGHT)),
        "Pocketed panel": real_part("octagonal_pocket.ply", 1000),
        "Bracket": real_part("frameGuide.stl"),
        "Turbine blade": real_part("turbineblade.ply", 5),
    }
    return {name: part for name, part in named.items() if part is not None}


def figures(meltpath: Meltpath) -> Iterator[str]:
    def score(part: trimesh.Trimesh, **flags: object) -> dict[str, float]:
        return fill(meltpath.plan("fill", part, **PROCESS, **flags).path, part, **PROCESS)

    every, rows, uneven, peers = parts(), [], [], []
    for name, part in every.items():
        own, path = score(part), peer.plan(Path(meltpath.word(part)), **PROCESS)
        theirs = fill(path, part, **PROCESS) if path else None
        uneven.append(own["uneven_percent"])
        peers += [theirs["uneven_percent"]] if theirs else []
        rows.append(
            [
                name,
                f"{own['uneven_percent']:g}%",
                f"{theirs['uneven_percent']:g}%" if theirs else "",
                f"{own['starts_per_region']:g}",
                f"{theirs['starts_per_region']:g}" if theirs else "",
                f"{own['volume_ratio']:.3f}",
            ]
        )
    yield table(["Part", "Uneven area", "Peer's", "Starts a region", "Peer's", "Volume ratio"], rows)

    rows = []
    for name in [name for name in every if name.startswith(("Plate", "Tapering", "Bracket"))]:
        both = [score(every[name], pattern=pattern) for pattern in ("subarea", "grouped")]
        starts = [f"{each['starts_per_region']:g}" for each in both]
        travel = [f"{each['travel_mm_per_layer']:.0f} mm" for each in both]
        rows.append([name, *starts, *travel, f"{both[0]['volume_ratio']:.3f}"])
    columns = ["Starts a region, `subarea`", "`grouped`", "Travel a layer, `subarea`", "`grouped`"]
    yield table(["Part", *columns, "Volume ratio, `subarea`"], rows)

    against = f", against {min(peers):.2g} to {max(peers):.2g}% for PrusaSlicer's concentric fill" if peers else ""
    yield f"README: At most {max(uneven):.2g}% of the area uneven on {len(every)} test parts{against} (simulated)"
