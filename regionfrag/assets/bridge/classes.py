"""The Hazus bridge class, HWB1 to HWB28, from the items of the National Bridge Inventory."""

import numpy as np
import pandas as pd

from regionfrag.assets.regions import in_california
from regionfrag.files.cells import plain_name
from regionfrag.flags import Flag, Marks

CLASS_ASSUMED = Flag(
    "class_assumed",
    "Material and design are unknown, so a simply supported concrete bridge is assumed.",
    warn=True,
)
CONVENTIONAL_ASSUMED = Flag("conventional_assumed", "The year built is unknown, so no seismic design is assumed.")

CULVERT_DESIGN_CODE = 19
_CALIFORNIA_FIPS = 6
_SEISMIC_FROM, _SEISMIC_FROM_IN_CALIFORNIA = 1990, 1975
_ASSUMED_CODE = 102
# Ergo's classes as NBI item 43: multi-span simply supported or continuous, and single span.
_ERGO_CODES = {
    **{"msssconcrete": 102, "msssslab": 101, "msssconcretebox": 105, "mssssteel": 302},
    **{"mscconcrete": 202, "mscslab": 201, "mscsteel": 402, "ssconcrete": 102, "sssteel": 302},
}


def with_class_read(assets: pd.DataFrame) -> pd.DataFrame:
    """Add `hwb`, where the `class` is a Hazus one, and `code` (NBI item 43), perhaps from an Ergo class."""
    plain = assets["class"].map({name: plain_name(name) for name in assets["class"].dropna().unique()}).astype("str")
    code = 100 * assets["material_code"] + assets["design_code"]
    return assets.assign(
        hwb=plain.map({f"hwb{number}": number for number in range(1, 29)}).astype(float),
        code=code.fillna(plain.map(_ERGO_CODES).astype(float)),
        spans=assets["spans"].mask(assets["spans"].isna() & plain.isin(["ssconcrete", "sssteel"]), 1.0),
    )


def is_seismic(assets: pd.DataFrame, marks: Marks) -> pd.Series:
    """Whether each bridge is new enough to have been designed for earthquakes."""
    marks.flag(CONVENTIONAL_ASSUMED, assets["year_built"].isna())
    return assets["year_built"] >= np.where(_in_california(assets), _SEISMIC_FROM_IN_CALIFORNIA, _SEISMIC_FROM)


def hazus_classes(assets: pd.DataFrame, marks: Marks) -> pd.Series:
    """The class number of bridges that have been through `with_class_read`. The first rule that fits wins."""
    derived = assets["hwb"].isna()
    marks.flag(CLASS_ASSUMED, derived & assets["code"].isna() & (assets["spans"] != 1))
    code = assets["code"].fillna(_ASSUMED_CODE)
    california = _in_california(assets)
    seismic = is_seismic(assets[derived], marks).reindex(assets.index, fill_value=False)
    short = assets["length_m"] < 20
    rules = [  # then the class if conventional, if conventional in California, and if designed for earthquakes
        (assets["max_span_m"] > 150, 1, 1, 2),
        (assets["spans"] == 1, 3, 3, 4),
        (code.between(101, 106), 5, 6, 7),
        (code.between(205, 206) & california, 8, 8, 9),
        (code.between(201, 206), 10, 10, 11),
        (code.between(301, 306) & short, 24, 25, 14),
        (code.between(301, 306), 12, 13, 14),
        (code.between(402, 410) & short, 26, 27, 16),
        (code.between(402, 410), 15, 15, 16),
        (code.between(501, 506), 17, 18, 19),
        (code.between(605, 606) & california, 20, 20, 21),
        (code.between(601, 607), 22, 22, 23),
    ]
    choices = [np.select([seismic, california], [new, old_ca], old) for _, old, old_ca, new in rules]
    found = pd.Series(np.select([rule[0] for rule in rules], choices, 28), assets.index)
    return assets["hwb"].fillna(found).astype(int)


def _in_california(assets: pd.DataFrame) -> pd.Series:
    return (assets["state_code"] == _CALIFORNIA_FIPS) | (assets["state_code"].isna() & in_california(assets))
