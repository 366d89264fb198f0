"""PSNR against the source, once a decoder's picture is put on the source's grid."""

from dataclasses import dataclass

import numpy as np
from clips import WIDTH, Planes, Samples

BORDER = 24
REACH = 16


@dataclass(frozen=True)
class Grid:
    """Where the source's column 0 and row 0 lie in a picture, and its samples to a column."""

    column: float
    row: int
    pace: float

    def take(self, plane: Samples, source: Samples) -> tuple[Samples, Samples]:
        """A plane at the source's places, and the source, both without a border."""
        step, own_step = WIDTH // source.shape[-1], 2 if plane.shape[-1] < WIDTH else 1
        columns = np.arange(BORDER, WIDTH - BORDER, step)
        apart = np.arange(plane.shape[-1])[:, None] - (self.column + columns * self.pace) / own_step
        # As wide as the coarser of the two grids allows.
        band = min(1.0, own_step / self.pace)
        window = np.cos(np.pi / 2 * np.clip(apart / REACH, -1, 1)) ** 2
        taps = np.sinc(apart * band) * window
        rows = source.shape[-2] - 2 * BORDER
        taken = plane[..., BORDER + self.row :, :][..., :rows, :] @ (taps / taps.sum(axis=0))
        return taken, source[..., BORDER:-BORDER, columns // step]

    def error(self, plane: Samples, source: Samples) -> float:
        return float(np.mean(np.subtract(*self.take(plane, source)) ** 2))


def find_grid(luma: Samples, source: Samples, pace: float) -> Grid:
    """The one that suits a decoder best, from a frame of each."""
    luma, source = luma[:160], source[:144]
    grids = [Grid(column, row, pace) for column in range(-16, 40, 2) for row in range(-3, 8)]
    best = min(grids, key=lambda grid: grid.error(luma[:96], source[:80]))
    for step in 2.0 ** -np.arange(7):
        grids = [Grid(best.column + n * step, best.row, pace) for n in (-1, 0, 1)]
        best = min(grids, key=lambda grid: grid.error(luma, source))
    return best


def psnr(decoded: Planes, source: Planes, grid: Grid) -> tuple[float, float]:
    """Of luma and of chroma, in decibels below a peak of 1023."""
    y, cb, cr = (grid.error(*pair) for pair in zip(decoded, source, strict=True))
    return float(10 * np.log10(1023**2 / y)), float(10 * np.log10(2 * 1023**2 / (cb + cr)))
