"""The library's non-structural loss beside that of direct time histories, added up story by story."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr

from regionfrag.assets.building.assumptions import BuildingAssumptions
from regionfrag.assets.building.physical.classes import BuildingClass, class_of, drift_limits_pct
from regionfrag.assets.building.physical.file import read_library
from regionfrag.assets.building.physical.tables import KNOTS_G, class_tables
from regionfrag.library.motions import synthetic_records
from regionfrag.loads import Record, intensity
from regionfrag.structures import MODELS, time_history

LEVEL = "MC"
# Type, stories, and the first story's stiffness over a regular one's.
BUILDINGS = [("W1", 1, 1), ("W1", 2, 1), ("W1", 2, 0.55), ("C2", 5, 1), ("C1", 5, 0.55), ("S1", 12, 1), ("C2", 25, 1)]
_KNOTS = {"SA(0.3)": [15, 17, 20], "SA(1.0)": [13, 15, 18], "SA(3.0)": [9, 12, 14]}  # weak, strong and severe shaking
# Hazus's medians and dispersion, and the repair cost of each state as a share of an office's value.
_FITTINGS_PCT = ((0.4, 0.8, 2.5, 5), 0.5, (0.007, 0.033, 0.164, 0.329))
_EQUIPMENT_G = ((0.25, 0.5, 1, 2), 0.6, (0.009, 0.048, 0.144, 0.479))


def compare(structure_type: str, stories: int, soft: float, records: list[Record]) -> pd.DataFrame:
    """An office's non-structural loss in percent of its value, at three intensities."""
    of = class_of(structure_type, stories)
    assert of is not None
    shape = pd.DataFrame([{"stories": stories, "story_m": of.typical_story_m, "soft": soft, "period": 1.0}])
    knots = _KNOTS[of.im_type]
    exact = BuildingAssumptions(period_dispersion=0, strength_dispersion=0)
    tables = class_tables(of, read_library().classes[of.name], shape, exact)[0, of.capacity.index.get_loc(LEVEL)]
    library = np.diff(_FITTINGS_PCT[2], prepend=0) @ tables[1] + np.diff(_EQUIPMENT_G[2], prepend=0) @ tables[2]
    drift_pct, floors_g = _peaks(of, shape, KNOTS_G[knots], records)
    complete = _chances(drift_pct.max(axis=2, keepdims=True), drift_limits_pct(structure_type).loc[LEVEL], 0.4)[:, -1:]
    worst = drift_pct.max(axis=2, keepdims=True), floors_g[:, :, 1:].max(axis=2, keepdims=True)
    losses = {
        "library": library[knots],
        "story_by_story": _loss(drift_pct, floors_g, complete),
        "worst_story": _loss(*worst, complete),
    }
    return 100 * pd.DataFrame(losses, pd.Index(KNOTS_G[knots].round(2), name="im_g"))


def _peaks(of: BuildingClass, shape: pd.DataFrame, im_g: np.ndarray, records: list[Record]) -> list[np.ndarray]:
    """By record, intensity and story: drifts; and accelerations, from the ground to the roof."""
    parameters = of.parameters(shape, of.capacity.loc[LEVEL, "strength_g"]).iloc[0]
    network = MODELS["shear-building"].network(**parameters)
    drifts_pct, floors_g = [], []
    for record in records:
        scales = im_g / intensity(record, of.im_type)
        response = time_history(network, record, scales, "fast")
        drifts_pct.append(100 * response.drift_m / parameters["story_height_m"])
        ground_g = np.where(response.collapsed, np.nan, scales * intensity(record, "PGA"))
        floors_g.append(np.column_stack([ground_g, response.acceleration_g]))
    return [np.array(drifts_pct), np.array(floors_g)]


def _loss(drift_pct: np.ndarray, floors_g: np.ndarray, complete: np.ndarray) -> np.ndarray:
    """At each intensity. As in the library, a structure that is past repair loses all that it holds."""
    fittings, equipment = (
        np.maximum(_chances(peaks, medians, beta), complete) @ np.diff(costs, prepend=0)
        for peaks, (medians, beta, costs) in ((drift_pct, _FITTINGS_PCT), (floors_g, _EQUIPMENT_G))
    )
    return fittings + equipment


def _chances(peaks: np.ndarray, medians: ArrayLike, beta: float) -> np.ndarray:
    """Of passing each limit, by intensity, as a mean over records and stories. A collapse, which is NaN, passes all."""
    return np.nan_to_num(ndtr(np.log(peaks[..., None] / np.asarray(medians)) / beta), nan=1.0).mean(axis=(0, 2))


if __name__ == "__main__":
    suite = synthetic_records(80, seed=1)
    table = pd.concat({one: compare(*one, suite) for one in BUILDINGS}, names=["type", "stories", "soft"])
    ratios = table[["library", "worst_story"]].div(table["story_by_story"], axis="index").add_suffix("_ratio")
    print(table.join(ratios).round(2).to_string())
