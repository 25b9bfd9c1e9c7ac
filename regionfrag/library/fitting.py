"""One class: its design, its time histories and its surfaces."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from regionfrag.arrays import Floats
from regionfrag.assets.building.physical.classes import SOFTEST, BuildingClass
from regionfrag.assets.building.physical.file import RESPONSES, ClassFit
from regionfrag.doe import sobol
from regionfrag.doe.factors import as_points
from regionfrag.loads import Record, intensity
from regionfrag.metamodel import DualSurface, FitWarning
from regionfrag.metamodel.collapse import fit_collapse
from regionfrag.metamodel.storage import stored_fit
from regionfrag.structures import MODELS

# By the most stories. Low buildings are quick to analyze, and the most common.
_RUNS = {3: 768, 7: 512, 40: 384}
# Yielding puts a bend in the response against demand, which needs higher terms.
_EXTRA_TERMS = [f"demand*demand*demand*{term}" for term in ("demand", "demand*demand", "period", "soft", "story_m")]
_LEAST_SURVIVING = 0.5  # with fewer, collapse decides the curve, and the survivors' drift would only bend the surface


def time_histories(
    of: BuildingClass, runs: pd.DataFrame, strength_g: ArrayLike, im_g: Floats, records: Sequence[Record]
) -> dict[str, Floats]:
    """The responses of `ClassFit`, shape (n_runs, n_records). NaN is a collapse."""
    parameters = of.parameters(runs, strength_g).assign(accuracy="fast")
    scales = [im_g / intensity(record, of.im_type) for record in records]
    found = MODELS["shear-building"].analyze_each(parameters, records, scales)
    # The model's mean leaves out the ground floor, which holds its share of equipment and contents.
    ground_g = np.transpose(scales) * [intensity(record, "PGA") for record in records]
    stories = runs[["stories"]].to_numpy()
    found["mean_acceleration_g"] = (ground_g + stories * found["mean_acceleration_g"]) / (stories + 1)
    return {name: found[name] for name in RESPONSES}


def central_moments(responses: Floats) -> tuple[Floats, Floats]:
    """For each run, the normal distribution that best fits ln response between its 10 and 98 % quantiles.

    The upper tail is the heavier, and the one that does the damage; but the last drifts before collapse would
    widen the whole curve.
    """
    shares = np.linspace(0.1, 0.98, 19)
    quantiles, z = np.nanquantile(np.log(responses), shares, axis=1), ndtri(shares)
    std = (z - z.mean()) @ quantiles / (len(z) * z.var())
    return quantiles.mean(axis=0) - std * z.mean(), std


def design(of: BuildingClass, count: int, seed: int) -> pd.DataFrame:
    """Sobol points, half of them with a regular first story.

    Most buildings have one, and it is the edge of the domain, where drift moves from the first story to the others.
    """
    runs = sobol(of.factors, count, seed)
    return runs.assign(soft=(runs["soft"] ** 2 / SOFTEST).clip(upper=1.0))


def fit_class(of: BuildingClass, records: Sequence[Record], seed: int) -> ClassFit:
    """Dual surfaces for the logarithm of each response, and the chance of collapse."""
    runs = design(of, next(count for most, count in _RUNS.items() if of.stories[-1] <= most), seed)
    responses = time_histories(of, runs, 1.0, runs["demand"].to_numpy(), records)
    collapses = np.isnan(responses["drift_pct"]).sum(axis=1)
    usable = collapses <= (1 - _LEAST_SURVIVING) * len(records)
    with warnings.catch_warnings(action="ignore", category=FitWarning):  # the test on fresh buildings is the judge
        surfaces = {
            name: DualSurface(of.factors, "ln", degree=3, extra_terms=_EXTRA_TERMS).fit_moments(
                runs[usable], *central_moments(peaks[usable])
            )
            for name, peaks in responses.items()
        }
    return ClassFit(
        **{name: stored_fit(surface) for name, surface in surfaces.items()},
        collapse=fit_collapse(of.factors, as_points(of.factors, runs), collapses, len(records), degree=2),
        loo_r2=surfaces["drift_pct"].mean_.statistics_.loo_r2,
    )
