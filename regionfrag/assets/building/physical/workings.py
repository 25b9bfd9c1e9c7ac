"""The models behind a building's curves, as tables for `regionfrag explain`."""

import pandas as pd

from regionfrag.assets.building.assumptions import BuildingAssumptions
from regionfrag.assets.building.physical.classes import DAMPING, building_classes, drift_limits_pct, structure_types
from regionfrag.assets.building.physical.file import LibraryFile
from regionfrag.assets.building.physical.population import members
from regionfrag.assets.building.physical.tables import acceleration_limits_g, fitting_limits_pct
from regionfrag.states import STATES


def workings(descriptions: pd.DataFrame, library: LibraryFile, assumed: BuildingAssumptions) -> dict[str, pd.DataFrame]:
    """By title, for the first of the descriptions."""
    mixture = members(descriptions[:1], assumed).sort_values("weight", ascending=False, kind="stable")
    spread = (
        f"ln period and ln strength scatter about these by {assumed.period_dispersion:g} and "
        f"{assumed.strength_dispersion:g}"
    )
    return {
        f"Shear buildings that it may be ({spread})": pd.DataFrame([_building(row) for _, row in mixture.iterrows()]),
        f"Their springs (assumed) and surfaces. {library.source}": pd.DataFrame(
            [_class(name, library) for name in mixture["class"].unique()]
        ),
        "Median damage limits (Hazus)": _limits(mixture),
    } | _interaction(assumed)


def _interaction(assumed: BuildingAssumptions) -> dict[str, pd.DataFrame]:
    if assumed.interaction is None:
        return {}
    rows = [(name, str(value)) for name, value in assumed.interaction if value is not None]
    return {"Drift and acceleration act together (assumed)": pd.DataFrame(rows, columns=["Setting", "Value"])}


def _building(member: pd.Series) -> dict[str, object]:
    of = building_classes()[member["class"]]
    return {
        "Class": of.name,
        "Level": member["level"],
        "Stories": member["stories"],
        "Story (m)": member["story_m"],
        "Soft story": "yes" if member["soft"] < 1 else "no",
        "Period (s)": float(of.period_s(member["stories"] * member["story_m"])),
        "Strength (g)": of.capacity.loc[member["level"], "strength_g"],
        "Weight": member["weight"],
    }


def _class(name: str, library: LibraryFile) -> dict[str, object]:
    of, errors = building_classes()[name], library.classes[name].errors
    assumed = structure_types().loc[of.structure_type]
    return {
        "Class": name,
        "Spring": assumed["spring"],
        "Pinching": assumed["pinching"],
        "Hardening": of.capacity["hardening"].mean(),
        "Ultimate over yield strength": of.capacity["ultimate_ratio"].mean(),
        "Damping": DAMPING,
        "rms error in chance": errors and errors.inventory_known,
    }


def _limits(mixture: pd.DataFrame) -> pd.DataFrame:
    pairs = mixture.assign(type=[building_classes()[name].structure_type for name in mixture["class"]])
    rows = {
        f"{name}.{level}, worst story's drift (%)": drift_limits_pct(name).loc[level]
        for name, level in pairs[["type", "level"]].itertuples(index=False)
    }
    rows["drift-sensitive, mean story drift (%)"] = fitting_limits_pct().iloc[0]
    for level in mixture["level"].unique():
        rows[f"acceleration-sensitive at {level}, mean floor acceleration (g)"] = acceleration_limits_g().loc[level]
    return pd.DataFrame(rows).T.set_axis(list(STATES), axis="columns").rename_axis("Part").reset_index()
