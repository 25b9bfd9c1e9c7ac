"""The DS-5 report's three-story steel frames: screening, and four buildings' curves from one surface."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.arrays import Floats
from regionfrag.experiment.plots import pareto_plot
from regionfrag.export.plots.figures import panel_figure
from regionfrag.metamodel import Metamodel
from regionfrag.studies.ds5 import LIMIT_LEGEND, LIMIT_STATES, SA_DOUBT, draw_limit_curves, screened, worst_term
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.printed import DS5, printed, printed_coefficients

_CANDIDATES = (  # Table 4.20
    *("first_story", "typical_story", "bay", "second_floor_mass", "third_floor_mass", "roof_mass"),
    *("column_yield", "beam_yield", "column_modulus", "beam_modulus", "damping"),
)
_PRINTED_LEADERS = {"bay", "column_yield", "first_story", "column_modulus", "damping"}
_SA_G = np.linspace(0, 1.9, 77)
_DRAWS = 4096


def run() -> Findings:
    """The printed screening and surface, and the curves that follow from it."""
    shares = screened(printed("steel2d_screening"), _CANDIDATES, "drift_pct").assign(im=np.nan)
    kept, buildings = shares[shares["keep"]], portfolio()
    model, repaired = Metamodel.load("ds5-steel-frame"), Metamodel.load("ds5-steel-frame-repaired")
    curves, mended = (one.exceedance(buildings, _SA_G, _DRAWS) for one in (model, repaired))
    index = pd.MultiIndex.from_product([buildings.index, LIMIT_STATES, _SA_G], names=["building", "limit", "sa_g"])
    table = pd.DataFrame({"as_printed": curves.ravel(), "repaired": mended.ravel()}, index)
    return Findings(
        f"{DS5}, section 4.3",
        [
            Comparison("Factors kept by screening", 5, len(kept), 0),
            Comparison("Of those, the report's own", 5, len(_PRINTED_LEADERS & {*kept["factor"]}), 0),
            Comparison("Their share", 0.8, kept["share"].sum(), note="The report says almost 80 %."),
            *_own_surfaces(model, buildings.loc["AAA"]),
            *_chances(model, buildings),
        ],
        [
            "The 45 runs and the frames' designs, so the surface cannot be refitted or tested.",
            "The four buildings' curves, which are only drawn.",
            "The band of periods of its average Sa. SA(1.0) is assumed.",
            SA_DOUBT,
        ],
        {"screening": pareto_plot(shares), "fragility": _plot(buildings, curves, mended)},
        {"screening": shares.drop(columns="im"), "curves": table.reset_index()},
    )


def portfolio() -> pd.DataFrame:
    """Table 4.28, with the metamodel's factors."""
    names = {"bottom_height_ft": "first_story_ft", "fy_ksi": "yield_ksi", "E_ksi": "modulus_ksi"}
    table = printed("steel2d_portfolio").rename(columns=names).set_index("building")
    return table.assign(
        design=np.select([table["year_built"] < 1992, table["year_built"] <= 2001], ["non", "low"], "high")
    )


def _own_surfaces(model: Metamodel, building: pd.Series) -> list[Comparison]:
    known, dual = building[["first_story_ft", "bay_ft", "design"]].to_dict(), model.estimator
    return [
        worst_term(title, printed_coefficients("steel2d_AAA", of), surface.holding(**known).coefficients_, 0.003)
        for title, of, surface in (("AAA's Eq. 4.26", "mean", dual.mean_), ("AAA's Eq. 4.27", "std", dual.std_))
    ]


def _chances(model: Metamodel, buildings: pd.DataFrame) -> list[Comparison]:
    drawn = "From the printed surface. The report only draws the curves, and says that AAA's and DDD's are close."
    defect = "A defect of the printed surface, which makes BBB safer than the later CCC. The repair is ours."
    life_safety = model.exceedance(buildings, [1.0], _DRAWS)[:, 1, 0]
    return [
        *(
            Comparison(f"{name}, P(LS) at 1 g", None, chance, note=drawn)
            for name, chance in zip(buildings.index, life_safety, strict=True)
        ),
        Comparison(
            "BBB, mean drift at 0.3 g, %", None, model.predict(buildings.loc[["BBB"]].assign(im=0.3))[0], note=defect
        ),
    ]


def _plot(buildings: pd.DataFrame, curves: Floats, mended: Floats) -> Figure:
    figure, panels = panel_figure(13, 4.2, len(buildings))
    for axes, building, own, repaired in zip(panels, buildings.itertuples(), curves, mended, strict=True):
        draw_limit_curves(axes, _SA_G, own)
        draw_limit_curves(axes, _SA_G, repaired, "--")
        axes.set(title=f"{building.Index}: {building.year_built}, {building.design}-seismic", xlabel="Average Sa (g)")
    panels[0].plot([], [], "--", color="0.4", label="With our repair")
    panels[0].set_ylabel("Chance of passing the limit")
    figure.suptitle(f"Four steel frames from the published surface. {LIMIT_LEGEND}")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure
