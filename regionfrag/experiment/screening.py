"""Which factors of an experiment matter."""

import numpy as np
import pandas as pd

from regionfrag.doe import pareto_shares
from regionfrag.errors import bad_input
from regionfrag.experiment.file import ExperimentFile
from regionfrag.experiment.tables import RunTable, mean_by_run


def screen_table(file: ExperimentFile, table: RunTable, is_screening: bool) -> pd.DataFrame:
    """Pareto shares by factor; from a screening table, at each of its intensities (`im`) apart."""
    table.require_done()
    table.require_logarithms(file.response)
    factors = [factor.plain() for factor in file.factor] if is_screening else list(file.inputs)
    factors = [factor for factor in factors if factor.name in table.inputs and len(factor.levels) != 1]
    apart = [file.intensity.name] if is_screening and file.intensity else []
    points, responses, _ = table.by_run([factor.name for factor in factors] + apart)
    means = mean_by_run(file.response, responses).dropna()
    groups = points.loc[means.index].groupby(apart[0]) if apart else [(np.nan, points.loc[means.index])]
    keep = file.screening.keep if file.screening else 0.75
    try:
        shares = [pareto_shares(factors, runs, means[runs.index], keep).assign(im=im) for im, runs in groups]
        return pd.concat(shares).reset_index()
    except ValueError as error:
        remedy = "Runs that collapsed do not count: lower the intensity." * (len(means) < len(points))
        raise bad_input(table.path, f"cannot be screened: {error}", remedy) from None
