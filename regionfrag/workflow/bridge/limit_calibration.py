"""Damage limits from a table of analyses or of test readings."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from regionfrag.errors import InputError, InputWarning, bad_input
from regionfrag.files.formats import read_table
from regionfrag.fragility.calibration import calibrate_limits, limits_between_states
from regionfrag.fragility.estimation import NoEstimate
from regionfrag.fragility.observed import states_in, whole_columns
from regionfrag.states import STATES


def calibrated_limits(
    path: Path, response: str, other: str, medians: Sequence[float] | None, beta: float | None
) -> pd.DataFrame:
    """A row for each state. The `other` column holds intensities if there are target medians, and else states."""
    table = read_table(path)
    (responses,) = whole_columns(table, [response])
    if medians and len(medians) > len(STATES):
        raise bad_input("--medians", f"there are only {len(STATES)} states", "Give one median for each.")
    try:
        if medians:
            trials = calibrate_limits(whole_columns(table, [other], 1e-9, 20)[0], responses, np.array(medians), beta)
            rows = [((one.low + one.high) / 2, one.low, one.high, one.median, one.beta) for one in trials]
            found = pd.DataFrame(rows, columns=["Limit", "From", "To", "Its median", "Its beta"])
        else:
            if (states := states_in(table, other)).isna().any():
                raise InputError(table.problem(f"{other} is blank", "Fill it in, or remove the row.", states.isna()))
            found = pd.DataFrame({"Limit": limits_between_states(responses, states.to_numpy(int))})
    except NoEstimate as error:
        raise bad_input(path, str(error), "Add analyses or readings over a wider range.") from None
    if not found["Limit"].diff().dropna().gt(0).all():
        warnings.warn(f"{path}: the limits do not rise with the state. Add more severe cases.", InputWarning, 2)
    return found.set_axis(STATES[: len(found)]).reset_index(names="State")
