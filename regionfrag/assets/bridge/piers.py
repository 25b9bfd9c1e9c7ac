"""A deck on concrete piers, sized from what an inventory holds, as one bilinear oscillator. See docs/bridges.md."""

import numpy as np
import pandas as pd

from regionfrag.assets.bridge.assumptions import BridgeAssumptions
from regionfrag.units import G_M_S2

# MCEER-07-0023: the mean strengths of its Memphis bridges, and the lesser of its two transverse abutment springs.
_CONCRETE_KPA, _STEEL_KPA, _ABUTMENT_KN_M = 31_000.0, 336_200.0, 7_287.68
# Assumptions.
_STEEL_MODULUS_KPA = 2e8
_DECK_KPA = {"concrete": 15.0, "steel": 9.0}
_WIDTH_PER_COLUMN_M, _THINNEST_M, _MOST_SLENDER, _AXIAL_SHARE = 9.0, 0.75, 10.0, 0.08
_YIELD_CURVATURE = 2.25  # times the steel's yield strain, over the diameter
_FLEXIBILITY = 1.5  # of foundations, joints and bearings, over that of the columns alone
_HARDENING = 0.02
_LONGEST_SPAN_M = 150.0


def has_piers(bridges: pd.DataFrame) -> pd.Series:
    """Whether it is a slab, beam or box of concrete or steel, with two or more spans that are not very long."""
    material, design = divmod(bridges["code"], 100)
    is_short = ~(bridges["max_span_m"] > _LONGEST_SPAN_M)
    return material.between(1, 6) & design.between(1, 6) & (bridges["spans"] > 1) & is_short


def oscillators(bridges: pd.DataFrame, assumed: BridgeAssumptions) -> pd.DataFrame:
    """`period_s`, `yield_g`, `hardening` and `stability`, with the columns' `diameter_m`.

    It needs `code`, `spans`, `span_m`, `deck_width_m`, `pier_height_m` and `is_seismic`.
    """
    material = bridges["code"] // 100
    height_m = bridges["pier_height_m"]
    width_m = bridges["deck_width_m"]
    is_continuous = material % 2 == 0
    columns = np.ceil(width_m / _WIDTH_PER_COLUMN_M - 0.5).clip(lower=1)
    deck_kpa = np.where(material.isin([3, 4]), _DECK_KPA["steel"], _DECK_KPA["concrete"])
    load_kn = deck_kpa * width_m * bridges["span_m"] / columns
    diameter_m = np.sqrt(4 / np.pi * load_kn / (_AXIAL_SHARE * _CONCRETE_KPA))
    diameter_m = np.maximum(diameter_m, height_m / _MOST_SLENDER).clip(lower=_THINNEST_M)
    conventional_ratio, seismic_ratio = assumed.steel_ratios
    steel_m2 = np.where(bridges["is_seismic"], seismic_ratio, conventional_ratio) * np.pi / 4 * diameter_m**2
    moment_kn_m = diameter_m * (0.35 * steel_m2 * _STEEL_KPA + 0.4 * load_kn)
    # A continuous deck holds the columns' tops, and spans from abutment to abutment. Otherwise each pier stands alone.
    hinges = 1 + is_continuous
    on_piers = (1 - 1 / bridges["spans"]).where(is_continuous, 1.0)
    curvature = _YIELD_CURVATURE * _STEEL_KPA / _STEEL_MODULUS_KPA / diameter_m
    yield_m = _FLEXIBILITY * curvature * height_m**2 / (3 * hinges)
    of_piers = on_piers * hinges * moment_kn_m / height_m / load_kn / yield_m  # stiffness over weight
    of_abutments = is_continuous * 2 * _ABUTMENT_KN_M / (load_kn * columns * bridges["spans"])
    stiffness = of_piers + of_abutments
    return pd.DataFrame(
        {
            "period_s": 2 * np.pi / np.sqrt(G_M_S2 * stiffness),
            "yield_g": stiffness * yield_m,
            "hardening": (of_abutments + _HARDENING * of_piers) / stiffness,
            "stability": on_piers / height_m / stiffness,
            "diameter_m": diameter_m,
        }
    )
