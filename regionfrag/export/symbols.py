"""A symbol for each layer, so that kinds of asset can be told apart on one map."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from geopandas import GeoDataFrame
from numpy.typing import NDArray

from regionfrag.export.fields import ZONES_LAYER

Family = Literal["Point", "LineString", "Polygon"]

FAMILIES: tuple[Family, ...] = ("Point", "LineString", "Polygon")  # by dimension
_MARKERS = {"buildings": "circle", "bridges": "square", "dams": "triangle", "levees": "diamond"}  # as QGIS names them
_OTHER_MARKER = "pentagon"
_CROWD = 400


@dataclass(frozen=True)
class Symbol:
    """How a layer is drawn, apart from color.

    Attributes
    ----------
    marker : str
        The shape of a point, and on the web map of a polygon too small to see.
    crowded : bool
        Whether to draw it small and lightly outlined, so that sparser layers stand out.
    of_zones : bool
        Whether it holds zones, which lie under the assets and have no damage state.
    """

    family: Family
    marker: str
    crowded: bool
    of_zones: bool = False


def has_shape(layer: GeoDataFrame) -> NDArray[np.bool_]:
    """Which rows have something to draw."""
    return shapely.get_num_coordinates(layer.geometry.to_numpy()) > 0


def family_of(layer: GeoDataFrame) -> Family:
    """The geometry type of a layer, multi or not. A layer with no geometry passes for points."""
    shapes = layer.geometry.to_numpy()[has_shape(layer)]
    return FAMILIES[shapely.get_dimensions(shapes).max(initial=0)]


def symbol_of(name: str, layer: GeoDataFrame) -> Symbol:
    """The marker follows the layer's name, so it is the same in every run."""
    return Symbol(family_of(layer), _MARKERS.get(name, _OTHER_MARKER), len(layer) > _CROWD, name == ZONES_LAYER)
