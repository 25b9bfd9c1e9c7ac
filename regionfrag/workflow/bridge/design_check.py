"""The three-level design check of MCEER-07-0023, for every bridge of an inventory."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.assets.bridge import Bridges
from regionfrag.assets.bridge.histories import peak_ductilities
from regionfrag.assets.bridge.piers import has_piers, oscillators
from regionfrag.errors import Problem, bad_input
from regionfrag.flags import Status
from regionfrag.hazard import Hazard, read_hazard
from regionfrag.inventory.model import Inventory
from regionfrag.loads import Record, response_spectrum
from regionfrag.structures.capacity_spectrum import CapacitySpectrum
from regionfrag.workflow.scenario.assessment import OUTSIDE_HAZARD

NOT_ON_PIERS = Status("not_on_piers", "The design check is for slabs, beams and boxes of two or more spans.")


def check_designs(
    inventory: Inventory, kind: Bridges, curves: Path, years: Sequence[float], records: Sequence[Record]
) -> tuple[pd.DataFrame, list[Problem]]:
    """Each bridge's ductility at three return periods, against the onset of moderate, extensive and complete damage.

    It is found by the capacity spectrum method; or, with records, as their median when scaled at the bridge's period.
    """
    if len(years) != 3 or sorted(years) != list(years):
        raise bad_input("--return-periods", "three rising return periods are needed", "The usual are 72,475,2475.")
    assets, marks = inventory.assets, inventory.marks.copy()
    hazards = [read_hazard(curves, return_period=period) for period in years]
    marks.skip(NOT_ON_PIERS, ~has_piers(kind.completed(assets, marks)))
    for hazard in hazards:
        marks.skip(OUTSIDE_HAZARD, ~pd.Series(hazard.covers(assets["lon"].to_numpy(), assets["lat"].to_numpy())))
    if not marks.ok.any():
        raise bad_input(curves, "no bridge on piers lies within its reach", "Check that both are for the same place.")
    bridges, limits = kind.piers(assets[marks.ok], marks)
    table = oscillators(bridges.fillna({"pier_height_m": kind.assumptions.pier_height_m}), kind.assumptions)
    demands_g = np.column_stack([_at_own_periods(hazard, bridges, table["period_s"]) for hazard in hazards])
    # A hazard covers a place by its curve of PGA, and the curve at the bridge's period may end sooner.
    is_known = np.isfinite(demands_g).all(axis=1)
    marks.skip(OUTSIDE_HAZARD, pd.Series(~is_known, table.index))
    if not is_known.any():
        raise bad_input(curves, "its curves end too soon at every bridge", "Choose shorter return periods.")
    table = _with_verdicts(table[is_known], demands_g[is_known], limits[is_known], records)
    front = assets[["asset_id"]].assign(status=marks.status_text(), flags=marks.flag_text())
    # Each bridge is checked alone, so it does not matter that their shaking is not that of one earthquake.
    caveats = [one for hazard in hazards for one in hazard.problems if "not one earthquake" not in one.message]
    return front.join(table), [*inventory.problems, *dict.fromkeys(caveats)]


def _with_verdicts(table: pd.DataFrame, demands_g: Floats, limits: Floats, records: Sequence[Record]) -> pd.DataFrame:
    """`demands_g` has a column for each level, and `limits` for each state, from slight."""
    passes = np.ones(len(table), dtype=bool)
    for level, sa_g in enumerate(demands_g.T, 1):
        ductility = _ductilities(table, sa_g, records)
        table = table.assign(
            **{f"sa_g_{level}": sa_g, f"ductility_{level}": ductility, f"limit_{level}": limits[:, level]}
        )
        passes &= ductility <= limits[:, level]
    table.insert(0, "verdict", np.where(passes, "pass", "fail"))
    return table


def _at_own_periods(hazard: Hazard, bridges: pd.DataFrame, periods_s: pd.Series) -> Floats:
    sa_g = pd.Series(np.nan, bridges.index)
    for period_s, rows in bridges.groupby(periods_s.map("{:.3g}".format).astype(float).clip(0.05, 10)):
        sa_g[rows.index] = hazard.shaking(f"SA({period_s})", rows["lon"], rows["lat"]).median
    return sa_g.to_numpy()


def _ductilities(structures: pd.DataFrame, sa_g: Floats, records: Sequence[Record]) -> Floats:
    period_s, yield_g, hardening = structures[["period_s", "yield_g", "hardening"]].to_numpy().T
    if not records:
        return CapacitySpectrum(period_s, yield_g, hardening).ductility(sa_g)
    scales = [sa_g / response_spectrum(record, period_s) for record in records]
    return np.asarray(np.median(peak_ductilities(structures, records, scales), axis=1))
