"""The top of a whole build, as a machine would run it."""

from collections.abc import Iterator

from ..planning import Meltpath
from ..scores.top import top
from ..shapes import plate
from ..tables import table

PROCESS = {"spacing": 1.3, "layer_height": 0.6, "acceleration": 500, "corner_blend": 0.5, "shortest_move": 0.024}
BLURS = {"fine_error": "top_error", "bead_error": "top_error_bead", "broad_error": "top_error_broad"}


def figures(meltpath: Meltpath) -> Iterator[str]:
    found, apart = {}, []
    for layers, speed in ((50, 5), (50, 20), (200, 5)):
        part = plate(layers * PROCESS["layer_height"])
        plan = meltpath.plan("fill", part, speed=speed, **PROCESS)
        errors = found[layers, speed] = top(plan.path, part, speed=speed, **PROCESS)
        apart.append([abs(errors[ours] - plan.figure(key)) for ours, key in BLURS.items()])
    rows = [[f"{layers} layers at {speed} mm/s", *errors.values()] for (layers, speed), errors in found.items()]
    yield table(["Worst error of the top, in mm", "Half a spacing", "One spacing", "Two spacings"], rows)
    fine, bead, broad = (max(column) for column in zip(*apart))
    yield f"The report's own three figures are within {fine:.2f}, {bead:.2f} and {broad:.2f} mm of these."
    fine, bead = (max(found[50, speed][blur] for speed in (5, 20)) for blur in ("fine_error", "bead_error"))
    yield (
        f"README: On a plate 30 mm high, the top's worst error is {fine:.1f} mm at the finest blur,"
        f" and {bead:.1f} mm over a bead's width."
    )
