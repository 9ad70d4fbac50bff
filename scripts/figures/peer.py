"""PrusaSlicer's concentric fill at bead-sized lines, as a toolpath. Its varying extrusion is credited as speed."""

import math
import re
import shutil
import subprocess
from pathlib import Path

from .scores.toolpath import Toolpath

FILAMENT_AREA = math.pi * 1.75**2 / 4


def command(part: Path, gcode: Path, spacing: float, height: float) -> list[str]:
    width = spacing + height * (1 - math.pi / 4)  # its line width includes the rounded sides
    widths = ["", "first-layer-", "perimeter-", "external-perimeter-", "infill-", "solid-infill-", "top-infill-"]
    return ["prusa-slicer", "-g", str(part), "-o", str(gcode)] + (
        f"--dont-arrange --nozzle-diameter {spacing} --filament-diameter 1.75"
        f" --layer-height {height} --first-layer-height {height} --perimeters 1 --perimeter-generator arachne"
        " --fill-density 100% --fill-pattern concentric --fill-angle 0 --infill-overlap 0 --top-solid-layers 0"
        " --bottom-solid-layers 0 --skirts 0 --retract-length 0 --use-relative-e-distances --layer-gcode G92E0"
        " --gcode-flavor reprapfirmware --no-thick-bridges --max-print-height 1200"
        " --bed-shape=-900x-900,900x-900,900x900,-900x900"
        + "".join(f" --{kind}extrusion-width {width}" for kind in widths)
    ).split()


def convert(gcode: Path, toolpath: Path, spacing: float, height: float, speed: float) -> None:
    at, rows = {"X": 0.0, "Y": 0.0, "Z": height}, ["layer,x,y,z,speed,laser"]
    for line in gcode.read_text().splitlines():
        if not re.match(r"G[01] ", line):
            continue
        words = {k: float(v) for k, v in re.findall(r"([XYZE])(-?[\d.]+)", line.split(";")[0])}
        length = math.dist((at["X"], at["Y"]), (words.get("X", at["X"]), words.get("Y", at["Y"])))
        at |= words
        if length > 0:
            area = words.get("E", 0) * FILAMENT_AREA / length
            pace = speed * spacing * height / area if area > 0 else speed
            rows.append(f"{round(at['Z'] / height) - 1},{at['X']},{at['Y']},{at['Z'] - height},{pace},{int(area > 0)}")
    toolpath.write_text("\n".join(rows) + "\n")


def plan(part: Path, spacing: float, layer_height: float, speed: float) -> Toolpath | None:
    """Nothing, if the peer is not installed."""
    if not shutil.which("prusa-slicer"):
        return None
    gcode, toolpath = part.with_suffix(".gcode"), part.with_suffix(".csv")
    subprocess.run(command(part, gcode, spacing, layer_height), check=True, capture_output=True)
    convert(gcode, toolpath, spacing, layer_height, speed)
    return Toolpath.read(toolpath)
