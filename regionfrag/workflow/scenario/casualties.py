"""Expected indoor casualties: of each building, and of the region."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd
from pydantic import BaseModel, Field

from regionfrag.arrays import Floats
from regionfrag.assets.base import SEVERITY_FIELDS, Consequences
from regionfrag.flags import OK
from regionfrag.inventory.schemas import OCCUPANT_FIELDS
from regionfrag.workflow.outputs.tallies import total_if_known

TimeOfDay = Literal["day", "night"]


class LeftOut(BaseModel):
    """The buildings that have no casualty figures, each under the first reason that applies."""

    not_assessed: int
    occupants_unknown: int
    no_rates: int = Field(description="Their model, such as a user's curves, has no casualty rates.")
    occupants: float | None = Field(description="In those of them whose occupants are known; null if there are none.")


class Casualties(BaseModel):
    """Expected indoor casualties. The amounts are null if no building is counted."""

    time_of_day: TimeOfDay
    buildings: int = Field(description="Those counted.")
    occupants: float | None = Field(description="Of the buildings counted.")
    expected: dict[str, float | None] = Field(
        description="People, by Hazus severity: from 1 (first aid) to 4 (killed)."
    )
    left_out: LeftOut


def occupants_at(assets: pd.DataFrame, time_of_day: TimeOfDay) -> pd.Series | None:
    """The people in each building, or None if the inventory gives none for any building at any time."""
    if not assets.reindex(columns=OCCUPANT_FIELDS).notna().any(axis=None):
        return None
    return assets[f"occupants_{time_of_day}"].fillna(assets["occupants"])


def casualty_shares(chances: Floats, consequences: Consequences) -> dict[str, Floats]:
    """The expected share of occupants at each severity, from the chances of no damage and of each state."""
    return {name: (chances[:, 1:] * rates).sum(axis=1) for name, rates in consequences.casualties.items()}


def with_casualties(table: pd.DataFrame, occupants: pd.Series | None) -> pd.DataFrame:
    """Turn a table's casualty shares into people. Without any occupants, the fields are left out."""
    others = table.drop(columns=["occupants", *SEVERITY_FIELDS], errors="ignore")
    if occupants is None:
        return others
    people = table.reindex(columns=SEVERITY_FIELDS).mul(occupants, axis="index")
    return others.assign(occupants=occupants).join(people)


def summarize_casualties(layers: Sequence[pd.DataFrame], time_of_day: TimeOfDay) -> Casualties | None:
    """The totals of the layers that have casualty fields; None if there are none."""
    if not layers:
        return None
    table = pd.concat([layer[["status", "occupants", *SEVERITY_FIELDS]] for layer in layers], ignore_index=True)
    assessed, known, counted = table["status"] == OK, table["occupants"].notna(), table[SEVERITY_FIELDS[0]].notna()
    return Casualties(
        time_of_day=time_of_day,
        buildings=int(counted.sum()),
        occupants=total_if_known(table["occupants"][counted]),
        expected={str(severity): total_if_known(table[name]) for severity, name in enumerate(SEVERITY_FIELDS, 1)},
        left_out=LeftOut(
            not_assessed=int((~assessed).sum()),
            occupants_unknown=int((assessed & ~known).sum()),
            no_rates=int((assessed & known & ~counted).sum()),
            occupants=total_if_known(table["occupants"][~counted]),
        ),
    )
