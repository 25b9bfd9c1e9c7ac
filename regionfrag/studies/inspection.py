"""When to inspect a system in which a crack grows."""

import numpy as np
from matplotlib.figure import Figure

from regionfrag.decisions.maintenance import Maintenance, Plan, Planner, plan_table
from regionfrag.export.plots.figures import COLORS, panel_figure
from regionfrag.export.plots.surfaces import inspection_figure
from regionfrag.fragility.surfaces.assembly import Assembly
from regionfrag.fragility.surfaces.earthquakes import EarthquakeMotion, SeismicModel
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.mceer import REPORT, synthetic_activity

_CRACK = {"initial_crack": (0, 1), "growth_per_year": (0.1, 0.3), "cost_limit": 75}
_FIRST = Maintenance(
    **_CRACK,
    detectable_crack=2,
    critical_crack=6,
    inspection_cost=2,
    crack_repair_cost=10,
    earthquake_repair_cost=30,
    replacement_cost=100,
)
_SECOND = Maintenance(
    **_CRACK, detectable_crack=5, critical_crack=300, inspection_cost=5, crack_repair_cost=40, replacement_cost=500
)
_PRINTED_FAILURES = {5: 0.0, 20: 0.105, 35: 0.128, 50: 0.123}
_NEW_YORK_RATE = 0.05  # an assumption
_CONTRADICTED = "The printed chance does not follow from the printed crack sizes, with or without earthquakes."


def run() -> Findings:
    """The report's two examples: a given plan under earthquakes, and the best plan without them."""
    years = list(_PRINTED_FAILURES)[:-1]
    calm, shaken = Planner(_FIRST).tried(years), _under_earthquakes().tried(years)
    planner = Planner(_SECOND)
    plans = [planner.best(count) for count in range(4)]
    table = plan_table(plans)
    failures = [
        Comparison(f"Example 1: chance of a critical crack at {year} years", printed, ours, note=_CONTRADICTED)
        if printed
        else Comparison(f"Example 1: chance of a critical crack at {year} years", printed, ours, 0)
        for (year, printed), ours in zip(_PRINTED_FAILURES.items(), shaken.failure_chances, strict=True)
    ]
    return Findings(
        f"{REPORT}, Section 4.3",
        [
            *failures,
            Comparison("Example 1: mean cost", None, shaken.costs.mean()),
            Comparison("Example 1: mean cost without earthquakes", None, calm.costs.mean()),
            Comparison("Example 2: one inspection is feasible (1: yes)", 0, float(plans[1].is_feasible), 0),
            Comparison("Example 2: its least chance of a critical crack", None, plans[1].failure_chances.max()),
            Comparison("Example 2: best number of inspections", 2, float(table["chosen"].idxmax()), 0),
        ],
        [
            "Example 1's true crack sizes cannot be identified.",
            f"New York's activity and soil are not printed. Ours is synthetic, with {_NEW_YORK_RATE} earthquakes "
            "a year, an assumed eastern spectrum and hard rock.",
            "Example 2's discount rate is not stated. At 5 % many plans tie, and we take the cheapest on average.",
        ],
        {
            "costs": _costs_figure({"With earthquakes": shaken, "Without": calm}),
            "plans": inspection_figure(table, [plan.years for plan in plans], _SECOND.cost_limit),
        },
        {"plans": table},
    )


def _under_earthquakes() -> Planner:
    mass = {"name": "mass", "demand": "displacement_m", "limits": {"slight": 0.01, "moderate": 0.04}}
    oscillator = Assembly(structure={"periods_s": 2 * np.pi / 5, "damping": 0.05}, component=[mass])
    model = SeismicModel(oscillator, EarthquakeMotion(motion={"convention": "mceer", "crust": {"region": "eastern"}}))
    bins = synthetic_activity(_NEW_YORK_RATE)
    chances = [found["mass"][:2] for found in map(model.by_crossing, bins["magnitude"], bins["distance_km"])]
    return Planner(_FIRST, bins["annual_rate"].to_numpy(), np.array(chances))


def _costs_figure(plans: dict[str, Plan]) -> Figure:
    figure, (axes,) = panel_figure(6.6, 4.3, title="Example 1: inspections at 5, 20, 35 and 50 years")
    for (name, plan), color in zip(plans.items(), COLORS, strict=False):
        axes.ecdf(plan.costs, complementary=True, color=color, label=name)
    axes.set(xlabel="Present cost", ylabel="Chance of more", yscale="log", ylim=(1e-3, 1.1), xlim=(0, None))
    axes.legend(frameon=False, fontsize="small")
    return figure
