"""Where the paths of a region lead."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from regionfrag.hazard import Hazard


@dataclass(frozen=True)
class Sources:
    """Where a region's paths lead: below `folder`, or to an object that a Python caller already has."""

    folder: Path
    region_file: Path | None = None
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    hazards: Mapping[str, Hazard] = field(default_factory=dict)

    def path(self, given: str) -> Path:
        """A path as a region file gives it, perhaps written on Windows."""
        as_given = self.folder / Path(given).expanduser()
        return as_given if as_given.exists() else self.folder / Path(given.replace("\\", "/")).expanduser()
