"""A three-legged platform off Charleston, under earthquakes, hurricanes, and both at once."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.arrays import Floats
from regionfrag.decisions.life_cycle import failure_rates
from regionfrag.export.plots.figures import COLORS, panel_figure, plain_log_axis
from regionfrag.fragility.surfaces.assembly import Assembly
from regionfrag.fragility.surfaces.crossing import Moments, chance_of_any
from regionfrag.fragility.surfaces.earthquakes import EarthquakeMotion, SeismicModel
from regionfrag.fragility.surfaces.moments import stationary_moments
from regionfrag.fragility.surfaces.storms import Exposed, StormModel
from regionfrag.hazard.wind.mileposts import HOURLY_M_S_A_KNOT, read_milepost
from regionfrag.loads.wind import Gusts
from regionfrag.simulation.lives.arrivals import DAYS_A_YEAR, Process, coincidence_rate
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.mceer import ACTIVITY_IS_SYNTHETIC, REPORT, SPECTRUM_IS_ASSUMED, synthetic_activity
from regionfrag.units import G_M_S2
from regionfrag.workflow.examples import copy_example

_YEARS, _RAD_S, _QUAKE_S, _YEAR_S = 30, 5.0, 20.0, DAYS_A_YEAR * 86400
_PLATFORM = Assembly(
    structure={"masses_kg": 5.44e6, "periods_s": 2 * np.pi / _RAD_S, "damping": 0.04},
    component=[
        {"name": "displacement", "demand": "displacement_m", "limits": {"complete": 0.25}},
        {"name": "acceleration", "demand": "acceleration_g", "limits": {"complete": 1.25 / G_M_S2}},
    ],
)
_DECK = Exposed(width_m=50, length_m=50, height_m=5, legs={"count": 3, "diameter_m": 3.7, "depth_m": 50})
_MOTION = {
    "convention": "mceer",
    "local_stress_drop_bar": 180,
    "global_stress_drop_bar": 60,
    "crust": {"region": "eastern"},
}
_CASES = ("earthquake", "hurricane", "both")
_FACTORS = np.geomspace(1 / 8, 8, 25)  # of the limits; the middle one is 1
_DRAWN = "The report only draws this. Ours rests on synthetic activity matrices."


def run() -> Findings:
    """All loads are stationary, Gaussian and along one line, so their moments add."""
    quakes, storms = synthetic_activity(0.137), _storm_activity(0.580)
    brief = Process("earthquake", quakes["annual_rate"].to_numpy(), _QUAKE_S / _YEAR_S)
    lasting = Process("hurricane", storms.to_numpy(), _DECK.duration_s / _YEAR_S)
    rates = _failure_rates(brief, lasting, *_moments(quakes, storms))
    occurrences = np.array([brief.annual_rates.sum(), lasting.annual_rates.sum(), coincidence_rate(brief, lasting)])
    by_event, by_life = rates / occurrences, chance_of_any(_YEARS * rates)
    lives = [
        Comparison(f"Chance of failing in {one.name} in {_YEARS} years: {case}", None, round(chance, 12), note=_DRAWN)
        for one, chances in zip(_PLATFORM.component, by_life[len(_FACTORS) // 2], strict=True)
        for case, chance in zip(_CASES, chances, strict=True)
    ]
    curves = {"in one event": by_event, f"in {_YEARS} years": by_life}
    return Findings(
        f"{REPORT}, Section 4.2",
        [
            Comparison("Hourly m/s in a 1-minute knot", 0.4146, HOURLY_M_S_A_KNOT, 5e-5),
            Comparison("Surface drag coefficient of open land", 0.005, Gusts.over_land(20).kappa, 5e-5),
            Comparison("Period (s)", 2.8431, 2 * np.pi / _RAD_S, note="The printed period contradicts its 5 rad/s."),
            Comparison("Coincidences a year", None, occurrences[2]),
            *lives,
            *_findings(by_life),
        ],
        [
            "No result can be reproduced: all are only drawn. The values met are constants of the wind model.",
            f"{SPECTRUM_IS_ASSUMED} The crust is eastern, and the site hard rock.",
            ACTIVITY_IS_SYNTHETIC,
            "So is the hurricanes' matrix. Ours is the Charleston example's synthetic milepost, at the printed rate.",
            "The deck's drag coefficient and the cut-off are not printed. We take 2, and 10 rad/s.",
            "The report's linearized loads are kept. They understate peaks, and its sea is unrealistically high.",
        ],
        {"failure": _figure(curves)},
        {"failure": _table(curves)},
    )


def _findings(by_life: Floats) -> list[Comparison]:
    moved, shaken = (chances[chances.max(axis=1) > 1e-8] for chances in by_life.swapaxes(0, 1))
    found = {
        "Hurricanes govern a low limit of displacement": moved[0].argmax() == 1,
        "Earthquakes govern a high one": moved[-1].argmax() == 0,
        "Earthquakes govern every limit of acceleration": (shaken.argmax(axis=1) == 0).all(),
        "Coincidence is under 1 % of any life's chance": (by_life[..., 2] <= 0.01 * by_life.sum(axis=2)).all(),
    }
    return [Comparison(f"{finding} (1: yes)", 1, float(holds), note=_DRAWN) for finding, holds in found.items()]


def _storm_activity(annual_rate: float) -> pd.Series:
    """By hourly speed and direction. The square deck is the same every 90 degrees."""
    with tempfile.TemporaryDirectory() as folder:
        copy_example("charleston", Path(folder))
        matrix = read_milepost(Path(folder, "synthetic_milepost.dat")).activity_matrix()
    rates = matrix.T.groupby(matrix.columns % 90).sum().T.stack()
    return rates[rates > 0] * annual_rate / rates.sum()


def _moments(quakes: pd.DataFrame, storms: pd.Series) -> tuple[Moments, Moments]:
    """With shape (n_quakes, 1, n_demands) and (n_storms, n_demands), so that their sum holds every pair."""
    shaken, blown = SeismicModel(_PLATFORM, EarthquakeMotion(motion=_MOTION)), StormModel(_PLATFORM, _DECK)
    motions = map(shaken.shaking.of, quakes["magnitude"], quakes["distance_km"])
    of_quakes = [stationary_moments(shaken.transfer, motion.stationary(_QUAKE_S)) for motion in motions]
    of_storms = [blown.linearized_moments(_DECK.storm(speed), direction) for speed, direction in storms.index]

    def stacked(moments: list[Moments], shape: tuple[int, ...]) -> Moments:
        names = ("variance", "rate_variance", "mean")
        return Moments(**{name: np.reshape([getattr(one, name) for one in moments], shape) for name in names})

    return stacked(of_quakes, (len(quakes), 1, -1)), stacked(of_storms, (len(storms), -1))


def _failure_rates(brief: Process, lasting: Process, quake: Moments, storm: Moments) -> Floats:
    """With shape (n_limits, n_demands, n_cases)."""
    rates = []
    for limits in np.outer(_FACTORS, _PLATFORM.thresholds[:, 0]):
        shaken, joint = (chance_of_any(_QUAKE_S * one.crossing_rate(limits)) for one in (quake, quake + storm))
        blown = chance_of_any(_DECK.duration_s * storm.crossing_rate(limits))
        rates.append([failure_rates(brief, lasting, (shaken[:, 0, at], blown[:, at]), joint[..., at]) for at in (0, 1)])
    return np.array(rates)


def _table(curves: Mapping[str, Floats]) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame(chances[:, at], columns=_CASES).assign(
            span=span, demand=one.demand, limit=_FACTORS * one.thresholds[0]
        )
        for span, chances in curves.items()
        for at, one in enumerate(_PLATFORM.component)
    )[["span", "demand", "limit", *_CASES]]


def _figure(curves: Mapping[str, Floats]) -> Figure:
    figure, panels = panel_figure(8.8, 6.5, 4, 2, "The platform's chance of failure, under synthetic activity matrices")
    for row, (span, chances) in zip((panels[:2], panels[2:]), curves.items(), strict=True):
        for at, (axes, one, unit) in enumerate(zip(row, _PLATFORM.component, ("m", "g"), strict=True)):
            for case, line, color, style in zip(_CASES, chances[:, at].T, COLORS, ("-", "-", "--"), strict=False):
                axes.loglog(_FACTORS * one.thresholds[0], line.clip(min=1e-12), style, color=color, label=case.title())
            axes.axvline(one.thresholds[0], color="0.6", linestyle=":")
            axes.set(xlabel=f"Limit of {one.name} ({unit})", ylabel=f"Chance {span}", ylim=(1e-8, 2))
            plain_log_axis(axes, "x")
    panels[0].legend(frameon=False, fontsize="small")
    return figure
