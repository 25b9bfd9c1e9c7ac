"""Square cells that stand for a crowd of assets, in sizes that halve as the reader zooms in.

At depth d, the world in Web Mercator is 2**d cells wide. `x` counts them east from 180 W, and `y` south.
"""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats, Ints
from regionfrag.export.web.selection import Placed
from regionfrag.export.web.totals import terms_of, totals_of
from regionfrag.export.web.view import centers

_DEEPEST = 19  # 76 m at the equator
_COARSEST = 5  # still visible with the whole world in view
_MERCATOR_LIMIT_DEGREES = 85.05


def cells_of(layers: Sequence[Placed], fields: Collection[str], meridian: float, most: int) -> pd.DataFrame:
    """A row for each cell that holds an asset's center: its `depth`, `x`, `y` and totals.

    Every depth accounts for every asset. The deepest is the last with no more than `most` cells.
    """
    x, y = _deepest_cells(centers(np.vstack([layer.boxes for layer in layers]), meridian))
    depth = _DEEPEST
    while depth > _COARSEST and len(pd.unique(_key(x, y))) > most:
        x, y, depth = x >> 1, y >> 1, depth - 1
    terms = terms_of([layer.rows for layer in layers], fields)
    sums = [terms[name].to_numpy() for name in terms]
    levels = []
    while depth >= _COARSEST:
        cell_of, keys = pd.factorize(_key(x, y), sort=True)
        x, y = keys >> 32, keys & 0xFFFFFFFF
        sums = [np.bincount(cell_of, column) for column in sums]
        levels.append(np.column_stack([np.full(len(x), depth), x, y, *sums]))
        x, y, depth = x >> 1, y >> 1, depth - 1
    table = pd.DataFrame(np.vstack(levels), columns=["depth", "x", "y", *terms])
    return totals_of(table).join(table[["depth", "x", "y"]].astype(int))


def _deepest_cells(points: Floats) -> tuple[Ints, Ints]:
    latitudes = np.radians(points[:, 1].clip(-_MERCATOR_LIMIT_DEGREES, _MERCATOR_LIMIT_DEGREES))
    across, down = points[:, 0] / 360 + 0.5, 0.5 - np.arcsinh(np.tan(latitudes)) / (2 * np.pi)
    return np.floor(across * 2**_DEEPEST).astype(np.int64), np.floor(down * 2**_DEEPEST).astype(np.int64)


def _key(x: Ints, y: Ints) -> Ints:
    """One number for each cell: `x` in the upper 32 bits, and `y` in the lower."""
    return x << 32 | y
