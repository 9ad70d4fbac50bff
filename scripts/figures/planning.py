"""Runs the command line on parts and scans that are held in memory."""

import json
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import trimesh

from .scores.toolpath import Toolpath


class Refused(Exception):
    """Meltpath gave no plan, for this cause."""


@dataclass
class Plan:
    folder: Path

    @cached_property
    def path(self) -> Toolpath:
        return Toolpath.read(self.folder / "toolpath.csv")

    @cached_property
    def report(self) -> dict[str, Any]:
        return json.loads((self.folder / "report.json").read_text(encoding="utf-8"))

    def figure(self, key: str) -> float:
        return next(figure["value"] for figure in self.report["figures"] if figure["key"] == key)


@dataclass
class Meltpath:
    binary: Path
    folder: Path
    count: int = 0

    def place(self, suffix: str = "") -> Path:
        """A path that is not taken."""
        self.count += 1
        return self.folder / f"{self.count}{suffix}"

    def word(self, value: object) -> str:
        """A value as an argument. A mesh, or an array of points, becomes a file."""
        if isinstance(value, trimesh.Trimesh):
            value.export(file := self.place(".stl"))
            return str(file)
        if isinstance(value, np.ndarray):
            np.savetxt(file := self.place(".csv"), value, "%.9f", ",", header="x [mm],y [mm],z [mm]", comments="")
            return str(file)
        return ",".join(map(str, value)) if isinstance(value, tuple) else str(value)

    def run(self, *words: object, **flags: object) -> str:
        named = [f"--{key.replace('_', '-')}={self.word(value)}" for key, value in flags.items()]
        done = subprocess.run([self.binary, *map(self.word, words), *named], capture_output=True, encoding="utf-8")
        if done.returncode == 1:
            raise Refused(done.stderr)
        if done.returncode != 0:
            raise RuntimeError(done.stderr)
        return done.stdout

    def plan(self, *words: object, **flags: object) -> Plan:
        self.run(*words, **flags, out=(out := self.place()))
        return Plan(out)
