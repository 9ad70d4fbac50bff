"""Reads toolpath.csv."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass
class Toolpath:
    """Rows of toolpath.csv. Each row ends a move and carries that move's settings."""

    rows: np.ndarray

    @classmethod
    def read(cls, path: Path) -> "Toolpath":
        return cls(np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8"))

    def columns(self, *names: str) -> np.ndarray:
        return np.column_stack([self.rows[name] for name in names]).astype(float)

    def layers(self) -> list[int]:
        return np.unique(self.rows["layer"][self.rows["laser"] == 1]).tolist()

    def layer(self, index: int) -> "Toolpath":
        """The layer's rows, after the row that its first move starts from."""
        at = np.flatnonzero(self.rows["layer"] == index)
        return Toolpath(self.rows[max(at[0] - 1, 0) : at[-1] + 1])

    def starts(self) -> int:
        return int(np.sum(np.diff(np.r_[0, self.rows["laser"][1:]]) == 1))

    def travel(self) -> float:
        """Laser-off length in plan view, between the first and the last laser-on move."""
        on = self.rows["laser"][1:] == 1
        lengths = np.linalg.norm(np.diff(self.columns("x", "y"), axis=0), axis=1)
        span = slice(np.argmax(on), len(on) - np.argmax(on[::-1]))
        return float(lengths[span][~on[span]].sum())

    def sample(self, step: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Points along the laser-on moves, the length each stands for, and each one's row."""
        xyz = self.columns("x", "y", "z")
        ends = np.flatnonzero(self.rows["laser"][1:] == 1) + 1
        lengths = np.linalg.norm(xyz[ends] - xyz[ends - 1], axis=1)
        counts = np.maximum(np.ceil(lengths / step), 1).astype(int)
        row = np.repeat(ends, counts)
        nth = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        t = ((nth + 0.5) / np.repeat(counts, counts))[:, None]
        return xyz[row - 1] * (1 - t) + xyz[row] * t, np.repeat(lengths / counts, counts), row
