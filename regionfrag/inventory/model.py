"""An inventory in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regionfrag.arrays import Ints
from regionfrag.errors import Problem, bad_input
from regionfrag.files.table import distinct_names
from regionfrag.flags import Marks
from regionfrag.inventory.ids import as_given

_RESERVED_BY_GIS = ("fid", "ogc_fid", "geom", "geometry")


@dataclass(frozen=True)
class Inventory:
    """Assets of one kind. The three tables share the index 0, 1, 2, ...

    Attributes
    ----------
    assets : DataFrame
        The standard fields, with `lon` and `lat` in WGS 84, and the `file` and `row` of each asset.
    geometry : GeoSeries
        In the file's own CRS.
    own : DataFrame
        The file's own columns.
    records : int
        Whole records in the file, before lines are cut into reaches.
    as_points : bool
        Whether `layer` gives points in place of the shapes.
    """

    kind: str
    format: str
    assets: pd.DataFrame
    geometry: gpd.GeoSeries
    own: pd.DataFrame
    marks: Marks
    problems: tuple[Problem, ...]
    records: int
    as_points: bool = False

    def take(self, rows: Ints) -> "Inventory":
        """The given rows, in their order."""
        assets, geometry, own = (t.iloc[rows].reset_index(drop=True) for t in (self.assets, self.geometry, self.own))
        return replace(self, assets=assets, geometry=geometry, own=own, marks=self.marks.take(rows))

    def layer(self, columns: pd.DataFrame) -> gpd.GeoDataFrame:
        """`columns`, then the file's own, on the assets' geometry."""
        geometry, lon, lat = self.geometry, self.assets["lon"], self.assets["lat"]
        if self.as_points:
            geometry = gpd.GeoSeries.from_xy(lon, lat, crs=4326).where(lon.notna()).to_crs(geometry.crs)
        return layer_with_own_columns(columns, self.own, geometry)


def layer_with_own_columns(columns: pd.DataFrame, own: pd.DataFrame, geometry: gpd.GeoSeries) -> gpd.GeoDataFrame:
    """Put a file's own columns last. One whose name is taken gains the prefix "in_", unless it repeats the other."""
    own = own[[name for name in own if name not in columns or _differ(own[name], columns[name])]]
    names = distinct_names(own.columns, [*columns.columns, *_RESERVED_BY_GIS], prefix="in_")
    table = pd.concat([columns, own.set_axis(names, axis="columns")], axis="columns")
    return gpd.GeoDataFrame(table, geometry=geometry)


def combine(parts: Sequence[Inventory]) -> Inventory:
    """Stack inventories of one kind, in the CRS of the first."""
    if len(parts) == 1:
        return _in_one_shape(parts[0])
    crs = parts[0].geometry.crs
    assets = pd.concat([part.assets for part in parts], ignore_index=True)
    stacked = Inventory(
        parts[0].kind,
        "+".join(dict.fromkeys(part.format for part in parts)),
        _with_distinct_ids(_with_distinct_systems(assets)),
        pd.concat([part.geometry.to_crs(crs) for part in parts], ignore_index=True),
        pd.concat([part.own for part in parts], ignore_index=True),
        Marks.concat([part.marks for part in parts]),
        (*(problem for part in parts for problem in part.problems), *_in_two_files(assets)),
        sum(part.records for part in parts),
    )
    mixed = {name: "str" for name, dtype in stacked.own.dtypes.items() if dtype == np.dtype(object)}
    return _in_one_shape(replace(stacked, own=stacked.own.astype(mixed)))


def _in_two_files(assets: pd.DataFrame) -> list[Problem]:
    copies = assets[assets[["asset_id", "lon", "lat"]].round(5).duplicated()]
    message, remedy = "the same id at the same place as in an earlier file", "Both are counted: remove one."
    return problems_by_file(copies, copies["asset_id"], message, remedy)


def problems_by_file(assets: pd.DataFrame, cells: pd.Series, message: str, remedy: str) -> list[Problem]:
    """A problem for each file that holds some of the cells. Their index says which assets they belong to."""
    faulty = assets.loc[cells.index, ["file", "row"]].assign(cell=cells.to_numpy())
    return [
        Problem(file, message, remedy, tuple(rows["row"].tolist()), tuple(rows["cell"]))
        for file, rows in faulty.groupby("file")
    ]


def _with_distinct_ids(assets: pd.DataFrame) -> pd.DataFrame:
    """Two files may both count 1, 2, 3: an id that both use gains its file's name."""
    shared = assets["asset_id"].duplicated(keep=False)
    files = assets.loc[shared, "file"]
    names = {file: Path(file).name for file in files.unique()}
    if len(set(names.values())) < len(names):
        names = {file: "/".join(Path(file).parts[-2:]) for file in names}
    ids = assets["asset_id"].mask(shared, files.map(names).astype("str") + ":" + assets["asset_id"])
    if ids.duplicated().any():
        raise bad_input(files.iloc[0], "two inventories have this name and the same ids", "List each file once.")
    return assets.assign(asset_id=ids)


def _with_distinct_systems(assets: pd.DataFrame) -> pd.DataFrame:
    """Lines that are systems by themselves stay so, though another file has a line of the same id."""
    if "system_id" not in assets:
        return assets
    is_own = assets["system_id"] == as_given(assets["asset_id"])
    systems = assets.loc[is_own.groupby(assets["system_id"]).transform("all"), ["file", "system_id"]].drop_duplicates()
    systems["asset_id"] = systems["system_id"]
    names = assets[["file", "system_id"]].merge(_with_distinct_ids(systems), how="left")["asset_id"]
    return assets.assign(system_id=names.fillna(assets["system_id"]))


def _in_one_shape(inventory: Inventory) -> Inventory:
    """A GIS layer holds points, lines or polygons, so a mixture becomes points."""
    shapes = inventory.geometry.dropna()
    dimensions = np.unique(shapely.get_dimensions(shapes.to_numpy()))
    if len(dimensions) < 2 and not (shapes.geom_type == "GeometryCollection").any():
        return inventory
    message = f"the {inventory.kind}s mix points, lines and polygons, so their results are written as points"
    note = Problem(inventory.assets["file"].iloc[0], message)
    return replace(inventory, as_points=True, problems=(*inventory.problems, note))


def _differ(own: pd.Series, standard: pd.Series) -> bool:
    return bool((own.notna() & (own.astype(object) != standard.astype(object))).any())
