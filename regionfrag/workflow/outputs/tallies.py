"""What every summary says of assets, flags and assumptions."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field

from regionfrag.errors import counted
from regionfrag.flags import Flag, Marks, Status
from regionfrag.inventory.schemas import SCHEMAS
from regionfrag.settings import Settings

QUANTILES = ("0.05", "0.5", "0.95", "0.99")


class Tally(BaseModel):
    """The assets with one status or flag."""

    count: int
    value: float = Field(description="Of those whose value is known.")
    loss: float | None = Field(description="Their expected loss; null for assets without a result.")
    meaning: str


class AssetCounts(BaseModel):
    """Rows of the result layers: a levee counts once for each reach."""

    read: int
    assessed: int
    skipped: int
    value: float = Field(description="Of the assessed assets, with contents.")
    skipped_value: float = Field(description="Of the skipped assets whose value is known.")
    by_status: dict[str, Tally]


class Assumption(BaseModel):
    """One setting under [assumptions], as it stood in this run."""

    value: Any
    basis: str
    set_by_user: bool


def total(amounts: pd.Series) -> float:
    """A sum that does not depend on the order of the rows."""
    return float(np.sort(amounts.dropna().to_numpy()).sum())


def total_if_known(amounts: pd.Series) -> float | None:
    """As `total`, but None if no amount is known."""
    return total(amounts) if amounts.notna().any() else None


def noun_of(kind: str) -> str:
    """What a row of a kind's layer is."""
    return kind + " reach" * SCHEMAS[kind].in_reaches


def count_assets(marks: Marks, values: pd.Series) -> AssetCounts:
    """Those with a result and those without."""
    return AssetCounts(
        read=len(values),
        assessed=int(marks.ok.sum()),
        skipped=int((~marks.ok).sum()),
        value=total(values[marks.ok]),
        skipped_value=total(values[~marks.ok]),
        by_status=_tallies(marks.statuses.items(), values, None),
    )


def tally_flags(marks: Marks, values: pd.Series, losses: pd.Series) -> dict[str, Tally]:
    """Among the assessed assets."""
    return _tallies(((flag, mask & marks.ok) for flag, mask in marks.flags.items()), values, losses)


def flag_warnings(marks: Marks, losses: pd.Series) -> list[str]:
    """The flags that a user should not have to look for."""
    said, whole = [], total(losses)
    for flag in sorted(marks.flags):
        if flag.warn and (flagged := marks.has(flag) & marks.ok).any():
            share = f", with {100 * total(losses[flagged]) / whole:.0f} % of the loss" if whole else ""
            said.append(f"{counted(int(flagged.sum()), 'asset')} flagged {flag.name}{share}. {flag.meaning}")
    return said


def assumptions_of(tables: Mapping[str, Settings]) -> dict[str, Assumption]:
    """Every setting, under the name of its table."""
    return {
        f"{table}.{name}": Assumption(
            value=value,
            basis=type(settings).model_fields[name].description or "",
            set_by_user=name in settings.model_fields_set,
        )
        for table, settings in tables.items()
        for name, value in settings.model_dump(mode="json").items()
    }


def _tallies(
    masks: Iterable[tuple[Flag | Status, np.ndarray]], values: pd.Series, losses: pd.Series | None
) -> dict[str, Tally]:
    return {
        mark.name: Tally(
            count=int(mask.sum()),
            value=total(values[mask]),
            loss=None if losses is None else total(losses[mask]),
            meaning=mark.meaning,
        )
        for mark, mask in sorted(masks, key=lambda pair: pair[0].name)
        if mask.any()
    }
