"""Fifty years of a hospital in Northridge, as it is and with three sets of viscous dampers."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.arrays import Floats
from regionfrag.decisions.facility import Facility
from regionfrag.decisions.life_cycle import summed_cost
from regionfrag.export.plots.figures import COLORS, panel_figure
from regionfrag.export.plots.surfaces import surface_figure
from regionfrag.fragility.surfaces.earthquakes import EarthquakeMotion, SeismicModel
from regionfrag.fragility.surfaces.structure import Structure
from regionfrag.simulation.lives.arrivals import Arrivals, Process
from regionfrag.studies import hospital_rehabilitation_model as hospital
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.mceer import ACTIVITY_IS_SYNTHETIC, CALIFORNIA, REPORT, SPECTRUM_IS_ASSUMED, synthetic_activity

_YEARS, _DISCOUNT_RATE, _NEEDED_SHARE, _LIVES = 50, 0.05, 0.9, 5000
_COST_LIMIT_USD, _DAYS_LIMIT = 20e6, 30
# The first mode's damping, the price (Table 4-7), and the second mode's damping in % (Table 4-4).
_DAMPERS = {"Option 1": (0.20, 109e3, 5.20), "Option 2": (0.25, 133e3, 6.19), "Option 3": (0.30, 180e3, 7.19)}
_SECANT_DAMPING = 0.0877
_FITTED = "Our shear building was fitted to these, so they check only the modal analysis."
_DRAWN = "The report only draws this. Ours rests on the synthetic activity matrix."


def run() -> Findings:
    """Stationary crossing theory over 10 s gives the surfaces, and the same lives meet every option."""
    bins = synthetic_activity(0.95)
    initial, secant = hospital.frame(0.02), hospital.frame(_SECANT_DAMPING, hospital.SECANT_SHARE)
    before, after = _chances(initial, bins), _chances(secant, bins)
    yields = before["frame"][:, [1]] > 0.5
    options = {"Existing": hospital.facility({name: np.where(yields, after[name], before[name]) for name in before})}
    for name, (damping, price_usd, _) in _DAMPERS.items():
        options[name] = hospital.facility(_chances(hospital.frame(damping), bins), price_usd)
    arrivals = Arrivals.drawn([Process("earthquake", bins["annual_rate"].to_numpy(), 0.0)], _YEARS, _LIVES, seed=1)
    lives = {name: one.lives(arrivals, _DISCOUNT_RATE, _NEEDED_SHARE, seed=1) for name, one in options.items()}
    table = pd.DataFrame({"option": name, **_criteria(*own)} for name, own in lives.items())
    return Findings(
        f"{REPORT}, Section 4.1",
        [*_modes(initial, secant), *_lost_revenue(options["Existing"]), *_outcomes(table)],
        [
            SPECTRUM_IS_ASSUMED,
            ACTIVITY_IS_SYNTHETIC,
            f"Modes and heights are not printed. Ours is a fitted shear building, with {hospital.STORY_M} m "
            f"stories and at least {100 * hospital.LEAST_DAMPING:g} % damping in every mode.",
            "When the secant model applies is not stated. Here it is where 0.7 % drift is likelier than not.",
            f"The walls' curves are only drawn: we assume drift limits of {hospital.WALL_LIMITS_PCT} %. The chillers' "
            "model is not given: ours are rigid. Each wall and chiller has its own draw. Pipes are unbraced.",
            f"As printed, every earthquake costs $280,000. We charge that from {hospital.UNDAMAGED_PCT} % drift.",
            "The report prefers option 3 on the chance of passing $20 million. Our lives are too mild to rank on that.",
            "Outages that overlap have no rule. Here no bed is lost twice, and a new building absorbs other repairs.",
        ],
        {"lives": _lives_figure(lives), "surfaces": _surfaces_figure(options, bins)},
        {"options": table, "activity": bins},
    )


def _chances(structure: Structure, bins: pd.DataFrame) -> dict[str, Floats]:
    model = SeismicModel(hospital.assembly(structure), EarthquakeMotion(motion=CALIFORNIA, exposure_s=10))
    found = list(map(model.by_crossing, bins["magnitude"], bins["distance_km"]))
    return {name: np.array([one[name] for one in found]) for name in found[0]}


def _criteria(costs_usd: Floats, days: Floats) -> dict[str, float]:
    is_dear, is_long = costs_usd > _COST_LIMIT_USD, days > _DAYS_LIMIT
    chances = {"p_over_20_million": is_dear, "p_over_30_days": is_long, "p_neither": ~(is_dear | is_long)}
    costs = {"mean_cost_usd": costs_usd.mean(), "tail_cost_usd": np.quantile(costs_usd, 0.99)}
    return costs | {name: happens.mean() for name, happens in chances.items()}


def _modes(initial: Structure, secant: Structure) -> Iterator[Comparison]:
    for name, structure, printed in (
        ("Initial", initial, (8.83, 26.56, 40.49, 49.75)),
        ("Secant", secant, (8.19, 25.07, 39.48, 49.68)),
    ):
        for mode, (rad_s, ours) in enumerate(zip(printed, structure.modal().rad_s, strict=True), 1):
            yield Comparison(f"{name} frame: mode {mode} (rad/s)", rad_s, ours, 0.01, _FITTED)
    for name, (damping, _, second_pct) in _DAMPERS.items():
        yield Comparison(f"{name}: damping of mode 2 (%)", second_pct, 100 * hospital.frame(damping).damping[1], 0.01)


def _lost_revenue(facility: Facility) -> Iterator[Comparison]:
    parts = {part.name: part for part in facility.parts}
    for label, name, state, printed in (
        ("life safety", "frame", 1, 4_380_000),
        ("collapse", "frame", 3, 203_670_000),
        ("one ruined chiller", "chillers", 1, 1_395_000),
        ("third floor's pipes ruined", "pipes3", 2, 562_500),
    ):
        ours = facility.revenue_a_day * parts[name].closed[state] * parts[name].days[state]
        yield Comparison(f"Lost revenue, {label} ($)", printed, ours, 0.5)


def _outcomes(table: pd.DataFrame) -> Iterator[Comparison]:
    for row in table.itertuples():
        yield Comparison(f"{row.option}: mean cost ($)", None, row.mean_cost_usd, note=_DRAWN)
        yield Comparison(f"{row.option}: cost passed in 1 % of lives ($)", None, row.tail_cost_usd, note=_DRAWN)
        yield Comparison(f"{row.option}: chance within $20 million and 30 days", None, row.p_neither, note=_DRAWN)
    charge_usd = summed_cost(np.array([0.95]), np.array([280e3]), _YEARS, _DISCOUNT_RATE)[0]
    yield Comparison("Present value of $280,000 at every earthquake ($)", None, charge_usd)


def _lives_figure(lives: Mapping[str, tuple[Floats, Floats]]) -> Figure:
    figure, (cost, time) = panel_figure(
        8.8, 4.3, 2, title=f"{_LIVES:,} lives of {_YEARS} years, under a synthetic activity matrix"
    )
    shares = np.arange(1, _LIVES + 1) / _LIVES
    for (name, (costs_usd, days)), color in zip(lives.items(), ("black", *COLORS), strict=False):
        cost.step(np.sort(costs_usd)[::-1] / 1e6, shares, color=color, label=name)
        time.step(np.sort(days)[::-1], shares, color=color)
    cost.axvline(_COST_LIMIT_USD / 1e6, color="0.6", linestyle=":")
    time.axvline(_DAYS_LIMIT, color="0.6", linestyle=":")
    cost.set(xlabel="Present cost, with the dampers ($ million)", ylabel="Chance of more", xlim=(0.1, 40))
    time.set(xlabel="Days below 90 % of the beds", xlim=(1, 50))
    for axes in (cost, time):
        axes.set(xscale="log", yscale="log", ylim=(1 / _LIVES, 1.1))
        axes.xaxis.set_major_formatter("{x:,g}")
    cost.legend(frameon=False, fontsize="small")
    return figure


def _surfaces_figure(options: Mapping[str, Facility], bins: pd.DataFrame) -> Figure:
    surfaces = [
        bins.assign(**{"class": name, "state": f"{drift} % drift", "chance": options[name].parts[0].chances[:, state]})
        for name in ("Existing", "Option 3")
        for state, drift in ((1, 0.7), (2, 2.5))
    ]
    return surface_figure(pd.concat(surfaces), "Chance that a story passes a drift", 1e-6)
