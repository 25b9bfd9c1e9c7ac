"""Crossing theory against simulation, and whether spectral acceleration tells an oscillator's response."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.export.plots.figures import COLORS, panel_figure
from regionfrag.export.plots.surfaces import adequacy_figure
from regionfrag.fragility.surfaces.adequacy import Adequacy, scaled_responses, verdicts
from regionfrag.fragility.surfaces.assembly import Assembly
from regionfrag.fragility.surfaces.earthquakes import EarthquakeMotion, SeismicModel
from regionfrag.fragility.surfaces.moments import stationary_moments, transient_moments
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.mceer import CALIFORNIA, CRUST, REPORT, SPECTRUM_IS_ASSUMED

_PERIOD_S, _DAMPING, _LIMIT_M = 2 * np.pi / 5.97, 0.02, 0.03
_SPRINGS: dict[str, dict[str, Any] | None] = {
    "linear": None,
    "Duffing": {"law": "duffing", "cubic_per_m2": -15},
    "Bouc-Wen": {"law": "bouc-wen", "yield_m": 0.01, "hardening": 0.1},
}
_SIMULATED, _SCALED = 1000, 300
# Table 3-4, by magnitude and km: the limit over the response's deviation, and the chance by theory and sampled.
_TABLE_3_4 = {(7, 100): (3.99, 0.0019, 0.0018), (6, 25): (3.18, 0.0123, 0.0120), (7, 25): (1.12, 0.9998, 0.8660)}
# Table 3-5, by oscillator and magnitude: the mean peak in cm and its c.o.v., at each level.
_LEVELS_G = (0.1, 0.15, 0.2, 0.3, 0.35)
_TABLE_3_5 = {
    ("Duffing", 5): ((2.7552, 4.1424, 5.5434, 8.4500, 9.9969), (0.0090, 0.0199, 0.0351, 0.0778, 0.1070)),
    ("Duffing", 8): ((2.7607, 4.1590, 5.5847, 8.6510, 10.3602), (0.0112, 0.0248, 0.0449, 0.1133, 0.1620)),
    ("Bouc-Wen", 5): ((1.8001, 2.5570, 3.3085, 4.8388, 5.6260), (0.2485, 0.2717, 0.2864, 0.3111, 0.3206)),
    ("Bouc-Wen", 8): ((1.9047, 2.9809, 4.2030, 7.1234, 8.8079), (0.2840, 0.3377, 0.3765, 0.4280, 0.4424)),
}
# How far a separate calculation with the assumed spectrum is from those means, and from those c.o.v.
_SPECTRUM_SHARES = {
    ("Duffing", 5): (0.033, 0.31),
    ("Duffing", 8): (0.007, 0.04),
    ("Bouc-Wen", 5): (0.061, 0.11),
    ("Bouc-Wen", 8): (0.061, 0.11),
}
_STEEP = "It follows the assumed spectrum, steeply: a rare chance changes severalfold with 10 % in amplitude."
_SAMPLED = f"The tolerance is the assumed spectrum's known effect, plus three standard errors of {_SCALED} records."


def _model(name: str, site: str, dt_s: float) -> SeismicModel:
    structure = {"periods_s": _PERIOD_S, "damping": _DAMPING, "hysteresis": _SPRINGS[name]}
    mass = {"name": "mass", "demand": "displacement_m", "limits": {"slight": _LIMIT_M}}
    motion = CALIFORNIA | {"crust": CRUST | {"site": site}, "dt_s": dt_s}
    return SeismicModel(Assembly(structure=structure, component=[mass]), EarthquakeMotion(motion=motion))


def run() -> Findings:
    """Tables 3-4 and 3-5."""
    linear = _model("linear", "stiff-soil", 0.025)
    chances, responses = pd.DataFrame(_chances(linear, *event) for event in _TABLE_3_4), _scaled()
    stationary = stationary_moments(linear.transfer, linear.shaking.of(8, 25).stationary(10))
    rate = Comparison(
        "Crossings of 1.5 cm a second, M 8 at 25 km", 1.8072, stationary.crossing_rate(0.015).item(), 0.036
    )
    judged = verdicts(responses, 0.1)
    return Findings(
        f"{REPORT}, Sections 3.3.1 to 3.3.3",
        [rate, *_against_table_3_4(chances), *_against_table_3_5(responses), *_against_verdicts(judged)],
        [
            SPECTRUM_IS_ASSUMED,
            "Table 3-4's close agreement of theory and sampling at 2 % damping does not recur. Crossings come in "
            "clumps, so the theory is about three times too high; Vanmarcke's correction is added here.",
        ],
        {
            "crossing": _crossing_figure(chances),
            "adequacy": adequacy_figure(responses, dict.fromkeys(_SPRINGS, "displacement_m")),
        },
        {"crossing": chances, "scaled_records": responses, "verdicts": judged},
    )


def _chances(model: SeismicModel, magnitude: float, distance_km: float) -> dict[str, float]:
    moments, _ = transient_moments(model.transfer, model.shaking.of(magnitude, distance_km).process())
    return {
        "magnitude": magnitude,
        "distance_km": distance_km,
        "limit_over_sigma": _LIMIT_M / np.sqrt(moments.variance.max()),
        "crossing": model.by_crossing(magnitude, distance_km)["mass"][0],
        "vanmarcke": model.by_crossing(magnitude, distance_km, clumped=True)["mass"][0],
        "monte_carlo": model.by_simulation(magnitude, distance_km, _SIMULATED, seed=1)["mass"][0],
    }


def _scaled() -> pd.DataFrame:
    tables = []
    for name in _SPRINGS:
        settings = Adequacy(measures=["PGA", f"SA({_PERIOD_S:.4f})"], levels_g=_LEVELS_G, damping=_DAMPING)
        model = _model(name, "generic-soil", 0.02)
        tables.append(scaled_responses(model, settings, _SCALED if _SPRINGS[name] else 60, 1).assign(component=name))
    return pd.concat(tables, ignore_index=True)


def _against_table_3_4(chances: pd.DataFrame) -> Iterator[Comparison]:
    for row, (ratio, theory, sampled) in zip(chances.itertuples(), _TABLE_3_4.values(), strict=True):
        event, is_rare = f"M {row.magnitude:g} at {row.distance_km:g} km", theory < 0.5
        yield Comparison(f"{event}: limit over deviation", ratio, row.limit_over_sigma, 0.13 * ratio)
        tolerance, note = (None, _STEEP) if is_rare else (1e-3, "")
        yield Comparison(f"{event}: chance by crossing", theory, row.crossing, tolerance, note)
        yield Comparison(f"{event}: chance by Monte Carlo", sampled, row.monte_carlo, note=_STEEP)


def _against_table_3_5(responses: pd.DataFrame) -> Iterator[Comparison]:
    spectral = responses[responses["measure"] != "PGA"].set_index(["component", "magnitude", "level_g"])
    for (name, magnitude), printed in _TABLE_3_5.items():
        of_mean, of_cov = _SPECTRUM_SHARES[name, magnitude]
        for level_g, mean_cm, cov in zip(_LEVELS_G, *printed, strict=True):
            ours, case = spectral.loc[name, magnitude, level_g], f"{name}, M {magnitude}, {level_g:g} g"
            shares = of_mean + 3 * cov / np.sqrt(_SCALED), of_cov + 3 / np.sqrt(2 * _SCALED)
            yield Comparison(f"{case}: mean peak (cm)", mean_cm, 100 * ours["mean"], shares[0] * mean_cm, _SAMPLED)
            yield Comparison(f"{case}: c.o.v.", cov, ours["cov"], shares[1] * cov, _SAMPLED)


def _against_verdicts(judged: pd.DataFrame) -> Iterator[Comparison]:
    published = {("linear", "PGA"): 0, ("linear", "SA"): 1, ("Duffing", "SA"): 1, ("Bouc-Wen", "SA"): 0}
    for row in judged.itertuples():
        if (case := (row.component, row.measure.split("(")[0])) in published:
            yield Comparison(f"{case[1]} is adequate for {case[0]} (1: yes)", published[case], float(row.adequate), 0)


def _crossing_figure(chances: pd.DataFrame) -> Figure:
    figure, (axes,) = panel_figure(6.6, 4.5, title="Chance that an oscillator with 2 % damping passes 3 cm")
    ours = chances.sort_values("limit_over_sigma")
    ratios, theory, sampled = np.array(sorted(_TABLE_3_4.values())).T
    axes.plot(ratios, theory, "k+", markersize=10, label="Published: crossing")
    axes.plot(ratios, sampled, "kx", label="Published: Monte Carlo")
    names = {"crossing": "crossing", "vanmarcke": "Vanmarcke", "monte_carlo": f"{_SIMULATED:,} samples, where any fail"}
    for (column, name), color in zip(names.items(), COLORS, strict=False):
        axes.plot(ours["limit_over_sigma"], ours[column].replace(0, np.nan), "o", color=color, label=f"Ours: {name}")
    axes.set(yscale="log", xlabel="Limit over the response's greatest standard deviation", ylabel="Chance")
    axes.legend(frameon=False, fontsize="small")
    return figure
