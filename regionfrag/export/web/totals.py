"""What a group of assets, a cell's or a zone's, comes to. An unknown is left out, and never counted as zero."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from regionfrag.export.fields import STATE_FIELDS
from regionfrag.flags import OK
from regionfrag.states import median_states

_SUMS = ("value", "loss_mean", "aal", "life_cost", "opt_cost", "benefit", "aal_saved", "chosen")
_RATIOS = {"loss_ratio": "value", "aal_ratio": "value", "bcr": "opt_cost"}  # with what each is over
_MEANS = (*STATE_FIELDS, "down_days", *_RATIOS)

FROM_ASSETS = (*STATE_FIELDS, "down_days", "damage")  # what zones take from their assets


def terms_of(layers: Sequence[pd.DataFrame], fields: Collection[str]) -> pd.DataFrame:
    """A row for each asset, of numbers that add up over any group. `fields` are those of the layers' role."""
    assessed = np.concatenate([layer["status"].isin([OK]) for layer in layers])
    terms = {"n_assets": np.ones(len(assessed)), "n_assessed": assessed}
    for name in (name for name in (*_SUMS, *_MEANS) if name in fields):
        values = np.concatenate([_numbers(layer, name) for layer in layers])
        known = assessed & np.isfinite(values)
        terms |= {name: np.where(known, values, 0), f"known_{name}": known}
        if name in _RATIOS:
            weights = terms[_RATIOS[name]] * known
            terms |= {f"weight_{name}": weights, f"weighted_{name}": weights * terms[name]}
    return pd.DataFrame(terms, copy=False)


def totals_of(sums: pd.DataFrame) -> pd.DataFrame:
    """The assets' own fields, from sums of `terms_of`. `known_<field>` counts the assets that each rests on."""
    totals = {name: sums[name] for name in sums if name.startswith(("n_", "known_"))}
    totals["n_skipped"] = sums["n_assets"] - sums["n_assessed"]
    for name in (name for name in (*_SUMS, *_MEANS) if name in sums):
        known = sums[f"known_{name}"]
        totals[name] = sums[name].where(known > 0) / (known if name in _MEANS else 1)
        if name in _RATIOS:  # where no asset has a value, the plain mean stands
            totals[name] = (sums[f"weighted_{name}"] / sums[f"weight_{name}"]).fillna(totals[name])
    if "chosen" in totals:
        totals["n_chosen"] = totals["chosen"]
        totals["chosen"] = np.sign(totals["chosen"]).map({0: "no", 1: "yes"})
    if STATE_FIELDS[0] in totals:
        chances = np.column_stack([totals[name] for name in STATE_FIELDS])
        totals["damage"] = pd.Series(median_states(chances), index=sums.index).where(np.isfinite(chances).all(axis=1))
        totals["known_damage"] = totals[f"known_{STATE_FIELDS[0]}"]
    return pd.DataFrame(totals)


def with_states_and_downtime(zones: pd.DataFrame, assets: Collection[pd.DataFrame]) -> pd.DataFrame:
    """Zones have only losses. Give them their assets' mean chances and downtime, so that they follow every theme."""
    layers = [layer for layer in assets if "zone_id" in layer]
    if not layers:
        return zones
    zone_ids = pd.concat([layer["zone_id"] for layer in layers], ignore_index=True)
    totals = totals_of(terms_of(layers, FROM_ASSETS).groupby(zone_ids).sum()).reindex(zones["zone_id"])
    return zones.assign(**{name: totals[name].to_numpy() for name in FROM_ASSETS})


def _numbers(layer: pd.DataFrame, name: str) -> np.ndarray:
    if name not in layer:
        return np.full(len(layer), np.nan)
    column = layer[name].isin(["yes"]) if name == "chosen" else layer[name]
    return column.to_numpy(dtype=float, na_value=np.nan)
