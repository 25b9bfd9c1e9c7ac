"""A Memphis office with two shear walls, from its design to its chances of damage."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.arrays import Floats
from regionfrag.export.plots.figures import BLUE, ORANGE, panel_figure
from regionfrag.fragility.demand import gumbel_by_moments, limit_state_chance
from regionfrag.structures import Network, modes
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.printed import printed
from regionfrag.units import INCH_M, KIP_N
from regionfrag.workflow.building.design import Design, design_building
from regionfrag.workflow.building.design_file import Analysis, DesignFile, read_design
from regionfrag.workflow.building.design_plot import design_plot
from regionfrag.workflow.building.reliability import Reliability, assess_reliability
from regionfrag.workflow.building.site_curve import site_curve

_FILE = Path(__file__).with_suffix(".toml")
_PGA_G = (0.1, 0.14, 0.18, 0.22, 0.27, 0.32, 0.38, 0.45, 0.53, 0.62, 0.75, 0.9, 1.1, 1.4)
# Section 3.7 and Table 3-XI, by PGA: the mean and COV of ductility, alpha, u, and the chances of the two states.
_PRINTED = {0.18: (1.1, 0.24, 4.8442, 0.98235, 4.0e-4, 5.4e-7), 0.32: (2.27, 0.25, 2.2691, 2.0182, 6.2e-2, 1.0e-3)}
_UNRECOVERABLE = (
    "The records' phases, cut-off and envelope. Ours are synthetic, cut at 25 Hz, with ramps of 2.5 s. We picked that "
    "cut-off to match the printed ductilities, so they are no independent check. At 10 Hz the chances double.",
    "The hysteresis of inner loops. Ours go back up the unloading line, and aim at the peak if past the pinch point.",
    "The tests behind the capacities, and which ductilities belong to which soil.",
    "A hazard curve. Ours is the power law through the report's two levels on rock; no printed number checks it.",
)


def run() -> Findings:
    """With 200 records of each soil, where the report has 25."""
    file = read_design(_FILE).model_copy(update={"analysis": Analysis(pga_g=_PGA_G, records=200)})
    assert file.hazard is not None
    design = design_building(file, _FILE.name)
    found = assess_reliability(file, design.stick, site_curve(file.hazard, _FILE)[0], _FILE.name)
    samples = printed("shear_wall_ductility").rename(columns=float)
    comparisons = [*_of_design(design), *_of_stick(design.stick)]
    for pga_g in _PRINTED:
        comparisons += [*_of_printed_sample(file, pga_g, samples[pga_g].to_numpy()), *_of_our_records(found, pga_g)]
    comparisons += [Comparison(f"Chance of {x.state} in 50 years", None, x.chance) for x in found.states.itertuples()]
    figures = {
        "fragility": design_plot(found, "The Memphis shear-wall building"),
        "ductility": _plot(design.stick, found, samples),
    }
    source = "Hwang, Jaw and Shau (1988), NCEER-88-0007, section 3. Its collapse is our complete."
    return Findings(source, comparisons, _UNRECOVERABLE, figures, design.tables | found.tables)


def _of_design(design: Design) -> list[Comparison]:
    ours, loads = design.summary.set_index("quantity"), design.combinations
    published = {
        "Code period": (0.28, 0.005),
        "Coefficient C": (0.126, 0.0005),
        "Base shear": (273.95, 0.1),
        "Shear on one wall": (136.9, 0.1),
        "Moment on one wall": (5168, 0.0006 * 5168),  # the report sums truncated forces
        "Factored shear": (205.4, 0.1),
        "Spacing of web bars": (8.5, 1e-9),
        "Design shear strength": (230, 0.5),
    }
    misprint = "The printed area does not satisfy the report's own Eq. 3.15. The 8 in2 provided is enough either way."
    return [
        *(
            Comparison(f"{name}, {ours['unit'][name]}".rstrip(", "), value, ours["value"][name], tolerance)
            for name, (value, tolerance) in published.items()
        ),
        Comparison("Force at the roof, kip", 110.6, design.forces["force"].iloc[-1], 0.1),
        Comparison("Case 3: neutral axis, in", 21.0, loads["neutral_axis"][2], 0.05),
        Comparison("Case 3: end steel, in2", 7.6, loads["end_steel"][2], note=misprint),
        Comparison("Case 4: neutral axis, in", 11.85, loads["neutral_axis"][3], 0.05),
        Comparison("Case 4: end steel, in2", 5.3, loads["end_steel"][3], 0.05),
    ]


def _of_stick(stick: Network) -> list[Comparison]:
    first, second = 2 * np.pi / modes(stick).periods_s[0, :2]
    stiffness = float(stick.links[0].spring.stiffness_n_m) * INCH_M / KIP_N
    return [
        Comparison("Stiffness of story 1, kip/in", 1012.5, stiffness, 0.05),
        Comparison("First frequency, rad/s", 14.80, first, 0.003 * 14.80),
        Comparison("Second frequency, rad/s", 42.26, second, 0.003 * 42.26),
        Comparison("Rayleigh a0, 1/s", 0.88, float(np.mean(stick.mass_damping_per_s)), 0.005),
        Comparison("Rayleigh a1, s", 0.0014, float(np.mean(stick.stiffness_damping_s)), 0.00005),
    ]


def _of_printed_sample(file: DesignFile, pga_g: float, sample: Floats) -> list[Comparison]:
    """Each to half a unit in its last printed figure."""
    chances = [limit_state_chance(sample, median, file.capacity.beta) for median in file.capacity.medians.values()]
    names, ours = ("Gumbel alpha", "Gumbel u", "moderate", "complete"), (*gumbel_by_moments(sample), *chances)
    return [
        Comparison(f"{pga_g} g, printed sample: {name}", value, float(found), 5 * 10 ** (np.log10(value) // 1 - digits))
        for name, value, found, digits in zip(names, _PRINTED[pga_g][2:], ours, (5, 5, 2, 2), strict=True)
    ]


def _of_our_records(found: Reliability, pga_g: float) -> list[Comparison]:
    (mean, cov, _, _, moderate, complete), ours = _PRINTED[pga_g], found.chances.set_index("pga_g").loc[pga_g]
    fitted = "Calibrated: the records' cut-off frequency was picked to match."
    tail = "From other records. With 50 records, a chance as small as 4e-4 is known only within a factor of about 3."
    return [
        Comparison(f"{pga_g} g, our records: mean ductility", mean, ours["mean_ductility"], 0.1 * mean, fitted),
        Comparison(f"{pga_g} g, our records: its COV", cov, ours["cov"], min(cov - 0.18, 0.32 - cov), fitted),
        Comparison(f"{pga_g} g, our records: moderate", moderate, ours["moderate"], note=tail),
        Comparison(f"{pga_g} g, our records: complete", complete, ours["complete"], note=tail),
    ]


def _plot(stick: Network, found: Reliability, samples: pd.DataFrame) -> Figure:
    figure, (loop, shares) = panel_figure(10.5, 4.2, 2)
    path_in = np.interp(np.linspace(0, 5, 1001), range(6), [0, 0.96, -0.96, 1.44, -1.44, 1.92])
    loop.plot(path_in, stick.links[0].spring.trace(path_in * INCH_M) / KIP_N, color=BLUE)
    loop.set(xlabel="Drift (in)", ylabel="Shear (kip)", title="The first story's Takeda spring")
    for color, (pga_g, sample) in zip((BLUE, ORANGE), samples.items(), strict=True):
        shares.ecdf(sample, color=color, label=f"{pga_g} g, printed")
        shares.ecdf(found.ductility[_PGA_G.index(pga_g)].max(axis=1), color=color, ls=":", label=f"{pga_g} g, ours")
    shares.set(xlabel="Largest story ductility", ylabel="Share of records below", title="Peak ductility")
    shares.legend(frameon=False, loc="lower right")
    return figure
