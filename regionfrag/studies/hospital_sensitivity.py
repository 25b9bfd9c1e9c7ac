"""How a hospital's curves change with its limits, stiffness, damping and strength."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.interpolate import pchip_interpolate

from regionfrag.arrays import Floats
from regionfrag.export.plots.figures import COLORS, panel_figure
from regionfrag.fragility.interaction import Lognormal, interaction_exceedance
from regionfrag.fragility.levels import least_squares_curve
from regionfrag.hazard.return_period import years_of
from regionfrag.structures import Network, modes
from regionfrag.studies import hospital_sensitivity_model as hospital
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.units import INCH_M, KIP_N
from regionfrag.workflow.building.responses import Level, Responses
from regionfrag.workflow.building.stories import StoryCurves, story_curves
from regionfrag.workflow.building.story_plot import story_plot
from regionfrag.workflow.building.story_settings import StorySettings

PGA_G = np.geomspace(0.08, 3.0, 24)
# Multiples of the stiffness and the strength, and the damping ratio.
VARIANTS = {
    "as built": (1, 1, 0.05),
    "stiffness x 1.25": (1.25, 1, 0.05),
    "stiffness x 1.5": (1.5, 1, 0.05),
    "damping 15 %": (1, 1, 0.15),
    "damping 25 %": (1, 1, 0.25),
    "strength x 1.5": (1, 1.5, 0.05),
}
# The SAC records' mean PGA in g at each level (Tables 7-1 to 7-3), and the return period that the report calls it.
_SAC = {"50% in 50 years": (0.4255, 100), "10% in 50 years": (0.5885, 500), "2% in 50 years": (0.881, 2500)}
_UNRECOVERABLE = (
    "Every fragility curve, which is in a figure only. The text gives directions, which are repeated above.",
    "The height that turns the oscillator's displacement into drift (here the whole 51 ft), and its yield force (here "
    "the printed 6,040 kip; 0.62 of its own weight would be 5,022).",
    "The records' duration (here 20 s; from 10 to 40 s a median moves by a fifth), and the stiffness and strength"
    " that are added.",
    "The frames' members, and so the effect of their joints. Curves by story are of a stand-in, fitted to the modes.",
    "The SAC and MCEER waveforms, and so the number of records that they need. Against return period, synthetic "
    "records are scaled to the SAC records' mean PGA.",
)


def run() -> Findings:
    """Limits are means, as in the report."""
    motions, stick = hospital.records(), hospital.stand_in()
    stiffness, strength, damping = np.repeat(list(VARIANTS.values()), len(PGA_G), axis=0).T
    network = hospital.hospital_oscillator(stiffness, strength * hospital.STRENGTH_N, damping)
    found = hospital.peaks(network, motions, np.tile(PGA_G, len(VARIANTS)))[:, :, 0]
    by_variant = dict(zip(VARIANTS, np.split(found, len(VARIANTS)), strict=True))
    of_stick = hospital.peaks(stick, motions[:50], np.r_[PGA_G, [pga_g for pga_g, _ in _SAC.values()]])
    panels = sensitivities(by_variant, of_stick[: len(PGA_G)])
    by_pga = _by_story("im", PGA_G, of_stick[: len(PGA_G)])
    by_years = _by_story("return_period", np.array([years_of(level) for level in _SAC]), of_stick[len(PGA_G) :])
    figures = {
        "sensitivity": _plot(panels),
        "stories": story_plot(by_pga, "PGA", "A stand-in for the hospital's frames, under synthetic records"),
        "return_periods": story_plot(by_years, None, "The stand-in, with synthetic records at the SAC levels' PGA"),
    }
    curves = {f"{title}: {name}": chances for title, panel in panels.items() for name, chances in panel.items()}
    tables = {"sensitivity": pd.DataFrame({"pga_g": PGA_G} | curves)} | by_pga.tables
    comparisons = [*_of_models(stick), *_of_limits(by_variant), *_of_medians(panels), *_of_records(by_years)]
    source = "Cimellaro, Reinhorn, Bruneau and Rutenberg (2006), MCEER-06-0002, sections 6 to 8."
    return Findings(source, comparisons, _UNRECOVERABLE, figures, tables)


def chances(peaks: Floats, drift_pct: float, cov: float = 0, limit_g: float = 0, exponent: float = np.inf) -> Floats:
    """At each PGA, from peaks of shape (n_levels, 2, n_records). Drift and acceleration are taken as independent."""
    mean = peaks.mean(axis=2).T
    responses = [Lognormal.of_mean(*pair) for pair in zip(mean, peaks.std(axis=2, ddof=1).T / mean, strict=True)]
    limits = [Lognormal.of_mean(drift_pct, cov), *([Lognormal.of_mean(limit_g)] if limit_g else [])]
    return interaction_exceedance(responses[: len(limits)], limits, (exponent, 1))


def crossing_g(peaks: Floats, cov: float = 0.5) -> float:
    """The PGA above which a crisp limit of 0.7 % gives a higher chance than a random one."""
    excess = chances(peaks, 0.7) - chances(peaks, 0.7, cov)
    first = int(np.argmax(excess > 0))
    return float(np.interp(0, excess[first - 1 : first + 1], PGA_G[first - 1 : first + 1]))


def sensitivities(by_variant: Mapping[str, Floats], of_stick: Floats) -> dict[str, dict[str, Floats]]:
    """Families of curves, by title and name."""
    built, first, top = by_variant["as built"], of_stick[:, :, 0], of_stick[:, :, -1]
    return {
        "Drift of 0.7 %": {f"COV {cov:g}": chances(built, 0.7, cov) for cov in (0, 0.1, 0.5, 1)},
        "Drift of 2.5 %": {f"COV {cov:g}": chances(built, 2.5, cov) for cov in (0, 0.1, 0.5, 1)},
        "Retrofits, 0.7 %": {name: chances(peaks, 0.7) for name, peaks in by_variant.items()},
        "Retrofits, 2.5 %": {name: chances(peaks, 2.5) for name, peaks in by_variant.items()},
        "Stand-in's story 1, 0.7 % and 1.1 g": {
            f"N = {n:g}": chances(first, 0.7, 0, 1.1, n) for n in (1, 2, 5, np.inf)
        },
        "Stand-in's story 4, 0.7 %, N = 2": {"drift alone": chances(top, 0.7)}
        | {f"{limit_g:g} g": chances(top, 0.7, 0, limit_g, 2) for limit_g in (1.5, 1.25, 1)},
    }


def _by_story(axis: str, levels: Floats, peaks: Floats) -> StoryCurves:
    """With the limits of the report's Figure 5-5."""
    limits = {"drift_limits": (0.7, 1.5, 2.5, 5), "drift_cov": 0.8, "acceleration_limits": (1.1,)}
    settings = limits | {"acceleration_cov": 0.1, "limits_are": "mean", "response_correlation": 0}
    responses = Responses("stand-in", axis, list("1234"), [Level(*pair) for pair in zip(levels, peaks, strict=True)])
    return story_curves(responses, StorySettings.checked(settings, "study"))


def _of_models(stick: Network) -> list[Comparison]:
    built, tuned = hospital.hospital_oscillator(1, hospital.STRENGTH_N, 0.05), modes(stick)
    dashpot = float(np.mean(built.mass_damping_per_s)) * hospital.MASS_KG * INCH_M / KIP_N
    fitted, nominal = (
        "Fitted, so no check. A stick that deforms in shear alone cannot match all of a frame's modes.",
        "The report's return periods are nominal.",
    )
    return [
        Comparison("Oscillator's period, s", 0.87, modes(built).periods_s[0, 0], 0.005),
        Comparison("Its dashpot, kip s/in", 15.151, dashpot, 0.001),
        *(
            Comparison(f"Stand-in's period {mode + 1}, s", period_s, tuned.periods_s[0, mode], note=fitted)
            for mode, period_s in enumerate(hospital.PERIODS_S)
        ),
        Comparison("Its first mode's share of mass", hospital.MASS_SHARES[0], tuned.mass_shares[0, 0], note=fitted),
        *(Comparison(f"{level}, years", years, years_of(level), note=nominal) for level, (_, years) in _SAC.items()),
    ]


def _of_limits(by_variant: Mapping[str, Floats]) -> list[Comparison]:
    note = (
        "Below this PGA, a crisp limit of 0.7 % gives a lower chance than one with a COV of 0.5. The crossing is "
        "reproduced, but not its place, which rests on the unprinted height and duration."
    )
    return [
        Comparison(f"Crossing, {name}, g", pga_g, crossing_g(by_variant[name]), note=note)
        for name, pga_g in (("as built", 0.4), ("damping 25 %", 0.6))
    ]


def _of_medians(panels: Mapping[str, Mapping[str, Floats]]) -> list[Comparison]:
    random, _, retrofit, _, exponents, accelerations = panels.values()
    damping = "The report: damping helps much, with diminishing returns."
    changes = {
        "COV 0.5": (random, "COV 0", "At one mean, a random limit has a lower median."),
        "stiffness x 1.5": (retrofit, "as built", "The report: stiffness helps."),
        "damping 15 %": (retrofit, "as built", damping),
        "damping 25 %": (retrofit, "as built", damping),
        "strength x 1.5": (retrofit, "as built", "The report: strength does little. Ours is elastic up to 0.9 %."),
        "N = 1": (exponents, "N = inf", "The report: the chance falls as N rises."),
        "1 g": (accelerations, "drift alone", "The report: leaving out acceleration understates the chance."),
    }

    def median_g(curve: Floats) -> float:
        return float(least_squares_curve(PGA_G, curve).medians[0])

    return [
        Comparison("Median PGA for 0.7 % drift, g", None, median_g(retrofit["as built"])),
        *(
            Comparison(f"Median: {name} over {base}", None, median_g(panel[name]) / median_g(panel[base]), note=note)
            for name, (panel, base, note) in changes.items()
        ),
    ]


def _of_records(found: StoryCurves) -> list[Comparison]:
    note = "For the stand-in's first story at 475 years. The report's records are not these."
    rows = found.records[found.records["return_period"].round().eq(475) & found.records["story"].eq("1")]
    needed = rows.set_index("response")["for_sample_mean"]
    return [
        Comparison("Records for 10 % in drift", 7, needed["drift_pct"], note=note),
        Comparison("Records for 10 % in acceleration", None, needed["acceleration_g"], note=note),
    ]


def _plot(panels: Mapping[str, Mapping[str, Floats]]) -> Figure:
    figure, by_row = panel_figure(13, 7, len(panels), across=3)
    by_column = [axes for pair in zip(by_row[:3], by_row[3:], strict=True) for axes in pair]
    fine_g = np.geomspace(PGA_G[0], PGA_G[-1], 300)
    for axes, (title, curves) in zip(by_column, panels.items(), strict=True):
        for (name, curve), color in zip(curves.items(), ("black", *COLORS), strict=False):
            smooth = pchip_interpolate(PGA_G, curve.round(9), fine_g)
            axes.plot(fine_g, smooth, "-" if color == "black" else "--", color=color, label=name, linewidth=1.3)
        is_open = np.median(list(curves.values()), axis=0) < 0.995
        axes.set(title=title, xlim=(0, min(1.3 * PGA_G[is_open][-1], PGA_G[-1])), ylim=(0, 1.01), xlabel="PGA (g)")
        axes.legend(frameon=False, fontsize="small")
    figure.supylabel("Chance of passing the limit state", fontsize="medium")
    figure.suptitle("The hospital's oscillator and its four-story stand-in, under synthetic records")
    return figure
