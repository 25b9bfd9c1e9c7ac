"""Loma Prieta, 1989: Berkeley's predicted loss beside the USGS's empirical loss ratio for California."""

import gzip
import re
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import LinearNDInterpolator

import regionfrag
from validation import hazus_houses
from validation.common import Tables, assessed, main
from validation.pager import CALIFORNIA, beside_pager, parts

YEAR = 1989  # later buildings are left out
LOW_STORY_M = 3.0  # tried after the result was seen, in place of each class's usual story height


def compare(data: Path, every: int = 1) -> Tables:
    """Berkeley's loss under the Loma Prieta ShakeMap, by our models and by PAGER's curve."""
    grid = data / "hazard/shakemap/loma_prieta_1989_grid.xml.gz"
    rows = pd.read_csv(data / "inventory/buildings/BerkeleyBuildings_full.csv")[::every]
    rows, shakemap = rows[~(rows["YearBuilt"] > YEAR)], regionfrag.read_hazard(grid)
    layers = {"Metamodels": assessed(rows, shakemap, "metamodel"), "Hazus curves": assessed(rows, shakemap, "hazus")}
    mmi, hazus = _intensities(grid, rows[["Longitude", "Latitude"]]), layers["Hazus curves"]
    shaking = pd.DataFrame({"MMI": mmi, "PGA (g)": hazus["im"], "sigma": hazus["im_sigma"]})
    lower = assessed(rows.assign(height_m=LOW_STORY_M * rows["NumberOfStories"]), shakemap, "metamodel")
    title = f"{len(rows):,} buildings, worth {hazus['value'].sum() / 1e6:,.0f} million"
    return {
        title: beside_pager(layers, mmi, {"California": CALIFORNIA}),
        "Parts of the loss (% of value)": parts(layers | {"Metamodels, lower stories": lower}),
        "Loss (% of value) by kind of building": _by_kind(layers),
        "Shaking": shaking.quantile([0.05, 0.5, 0.95]),
    }


def _by_kind(layers: Tables) -> pd.DataFrame:
    """Wooden houses, to which Hazus's capacity spectrum method is also applied, and all the rest."""
    ours = layers["Metamodels"]
    is_house = (ours["model"] == "library:W1.MC") & (ours["occupancy"] == "RES1")
    ratios = {name: layer["loss_ratio"] for name, layer in layers.items()}
    for damping_pct in (hazus_houses.DAMPING_PCT, 5):
        ratios[f"Capacity spectrum, {damping_pct} %"] = hazus_houses.loss_ratio(ours["im"][is_house], damping_pct)
    losses = pd.DataFrame(ratios).mul(ours["value"], axis="index").assign(value=ours["value"])
    sums = losses.groupby(is_house.map({True: "Wooden houses", False: "The rest"})).sum(min_count=1)
    return (100 * sums.div(sums["value"], axis="index")).assign(value=100 * sums["value"] / sums["value"].sum())


def _intensities(grid: Path, sites: pd.DataFrame) -> pd.Series:
    """The ShakeMap's own MMI, which no model of ours reads."""
    header, _, body = gzip.decompress(grid.read_bytes()).decode().partition("<grid_data>")
    names = re.findall(r'<grid_field index="\d+" name="(\w+)"', header)
    nodes = pd.DataFrame(np.loadtxt(body.partition("</")[0].splitlines()), columns=names)
    near = nodes[(np.abs(nodes[["LON", "LAT"]] - sites.mean().to_numpy()) < 0.2).all(axis=1)]
    return pd.Series(LinearNDInterpolator(near[["LON", "LAT"]], near["MMI"])(sites), sites.index)


if __name__ == "__main__":
    main(compare)
