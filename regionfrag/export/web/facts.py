"""What a pop-up says, as a list for each field. Text that repeats is stored once."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from regionfrag.export.fields import MONEY, STATE_FIELDS, ResultField
from regionfrag.hazard.measures import unit_of

# Left to the GeoPackage, or shown in another way, so that a pop-up fits a phone.
_LEFT_OUT = {
    *STATE_FIELDS,
    *("asset_id", "status", "flags", "im_type", "im_sigma", "damage", "zone_id", "system_id", "road_id", "vs30"),
    *("value_cont", "loss_str", "loss_nstr", "loss_cont", "loss_std", "loss_q50", "tail_saved", "p_fail_se"),
    *("occupancy", "stories", "floor_m", "spans", "height_m", "period_s", "yield_g", "water", "fs_river", "fs_land"),
    *("settle_pct", "settle_ds5", "settle_emp", "settle_avg", "settle_sd", "freebrd_m", "hazard_cls", "slide_m"),
    *("stranded", "delay_cost", "delay_rank", "occupants", "cas_sev1", "cas_sev2", "cas_sev3", "cas_sev4", "n_no_cas"),
}
_ALWAYS = {"loss_mean", "loss_ratio", "aal", "aal_ratio", "down_days"}  # said to be unknown, even if no row has them
_SHARES = ("p_", "loss_ratio", "aal_ratio", "cap_left", "base_p_cmp")
_COUNTS = ("n_", "insp_rank")
_SHORT_LABELS = {
    "model": "Model",
    "value": "Value",
    "loss_ratio": "Loss ratio",
    "aal_ratio": "Annual loss ratio",
    "aal_quake": "From earthquakes, a year",
    "aal_wind": "From hurricanes, a year",
    "aal_flood": "From floods, a year",
    "aal_saved": "Annual loss avoided",
    "days_saved": "Downtime avoided",
    "life_cost": "Present cost of a life",
    "settle_m": "Crest settlement",
    "delay_h": "Drivers' delay",
    "delay_aal": "Annual cost of delay",
    "benefit": "Benefit",
    "delay_ben": "Benefit from less delay",
    "value_skip": "Value not assessed",
    "base_loss": "Loss without the changes",
    "base_p_cmp": "P(complete) without them",
}


def encode_facts(table: pd.DataFrame, fields: Iterable[ResultField]) -> dict[str, Any]:
    """The rows of the pop-ups, each a `label`, `unit` and `values`, and what is set apart from them."""
    held = {field.name: field for field in fields if field.name in table}
    shown = [field for name, field in held.items() if name not in _LEFT_OUT]
    shown = [field for field in shown if field.name in _ALWAYS or table[field.name].notna().any()]
    encoded: dict[str, Any] = {"facts": [_fact(table, field) for field in shown]}
    encoded |= {name: _texts(table[name]) for name in ("status", "flags") if name in table}
    if own_name := next((name for name in table if str(name).lower() == "name"), None):
        encoded["names"] = _texts(table[own_name])
    if set(STATE_FIELDS) <= set(held):
        encoded["permille"] = [_whole_numbers(1000 * _floats(table[name])) for name in STATE_FIELDS]
    return encoded


def _fact(table: pd.DataFrame, field: ResultField) -> dict[str, Any]:
    column = table[field.name]
    if field.is_text:
        values: Any = _texts(column)
    elif field.name.startswith(_COUNTS):
        values = _whole_numbers(_floats(column))
    else:
        values = _three_digits(_floats(column))
    unit = _intensity_units(table["im_type"]) if field.name == "im" else _unit(field)
    return {"label": _SHORT_LABELS.get(field.name, field.label), "unit": unit, "values": values}


def _unit(field: ResultField) -> str:
    if field.name.startswith(_SHARES):
        return "%"
    return "" if field.unit == MONEY else field.unit


def _intensity_units(measures: pd.Series) -> dict[str, list[Any]]:
    """Each row's, with its measure: "g, PGA"."""
    units = _texts(measures)
    return units | {"texts": [f"{unit_of(measure)}, {measure}" for measure in units["texts"]]}


def _texts(column: pd.Series) -> dict[str, list[Any]]:
    """The distinct values, and a code for each row. Null is -1."""
    codes, texts = pd.factorize(column)
    return {"texts": [str(text) for text in texts], "codes": codes.tolist()}


def _floats(column: pd.Series) -> np.ndarray:
    return column.to_numpy(dtype=float, na_value=np.nan)


def _three_digits(values: np.ndarray) -> list[float | None]:
    """Rounded so that each is short in JSON, with None for what is unknown."""
    with np.errstate(divide="ignore", invalid="ignore"):
        places = np.nan_to_num(2 - np.floor(np.log10(np.abs(values))), posinf=0, neginf=0).clip(max=300)
        nearly, rows = np.unique(np.rint(values * 10**places) / 10**places, return_inverse=True)
    rounded = [float(f"{value:.3g}") for value in nearly.tolist()]  # few are distinct, and this is slow
    short = np.array([int(value) if value.is_integer() else value for value in rounded], dtype=object)
    short[~np.isfinite(nearly)] = None
    return list(short[rows].tolist())


def _whole_numbers(values: np.ndarray) -> list[float | None]:
    known = np.isfinite(values)
    whole = np.rint(np.where(known, values, 0)).astype(np.int64).astype(object)
    whole[~known] = None
    return list(whole.tolist())
