"""The Hazus tables, from the SimCenter's Damage and Loss Model Library."""

from functools import cache

import dlml
import numpy as np
import pandas as pd

from regionfrag.arrays import Floats

BUILDINGS = "seismic/building/portfolio/Hazus v6.1"
TRANSPORT = "seismic/transportation_network/portfolio/Hazus v5.1"
WIND = "hurricane/building/portfolio/Hazus v5.1 original"
FLOOD = "flood/building/portfolio/Hazus v6.1"


@cache
def table(dataset: str, file_name: str) -> pd.DataFrame:
    """One file, by id."""
    return pd.read_csv(dlml.get_file(dataset, file_name)).drop_duplicates("ID").set_index("ID")


def polyline(text: str) -> Floats:
    """The two rows of a cell such as "0, 0.5, 1|10, 20, 30"."""
    return np.array([half.split(",") for half in text.split("|")], dtype=float)


@cache
def curves(dataset: str, prefix: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Medians and dispersions of the four states, for the ids with a prefix, which is dropped."""
    rows = table(dataset, "fragility.csv")
    rows = rows[rows.index.str.startswith(prefix)].rename(index=lambda name: name.removeprefix(prefix))
    medians, betas = (rows[[f"LS{state}-Theta_{i}" for state in (1, 2, 3, 4)]] for i in (0, 1))
    return medians, betas


@cache
def building_consequences(component: str, quantity: str) -> pd.DataFrame:
    """Cost ratios ("Cost") or days ("Time") of the four states by occupancy, for STR, NSD or NSA."""
    rows = table(BUILDINGS, "consequence_repair.csv")
    occupancy = rows.index.str.extract(rf"^{component}\.(\w+)-{quantity}$", expand=False)
    return rows.set_axis(occupancy).loc[occupancy.notna(), [f"DS{state}-Theta_0" for state in (1, 2, 3, 4)]]
