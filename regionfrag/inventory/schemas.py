"""The standard fields of each kind of asset: their units, ranges and other names."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from regionfrag.inventory import codes
from regionfrag.units import CUBIC_YARD_M3, FOOT_M, SQUARE_FOOT_M2

# The suffix of a field's name, and the other suffix that a column may have, with its factor to SI.
_OTHER_UNITS = {"m": ("ft", FOOT_M), "m2": ("ft2", SQUARE_FOOT_M2), "m3": ("yd3", CUBIC_YARD_M3)}


@dataclass(frozen=True)
class Field:
    """One attribute. It is a number if it has `bounds`, and otherwise text.

    Attributes
    ----------
    parse : callable, optional
        For text, brings a code to its standard spelling. For a number, reads cells that are not plain numbers.
    tells_kind : bool
        Whether a table with this column is thereby known to hold this kind of asset.
    is_minor : bool
        Whether a bad cell only leaves it unknown, with a warning. Otherwise the asset gets no result.
    """

    name: str
    description: str
    aliases: tuple[str, ...] = ()
    bounds: tuple[float, float] | None = None
    unit: str = ""
    zero_is_unknown: bool = False
    parse: Callable[[str], Any] | None = None
    choices: tuple[str, ...] = ()
    tells_kind: bool = False
    is_minor: bool = False

    @property
    def names(self) -> dict[str, float]:
        """Each column name that is accepted, with its factor to the field's unit."""
        names = dict.fromkeys((self.name, *self.aliases), 1.0)
        if self.unit in _OTHER_UNITS:
            suffix, factor = _OTHER_UNITS[self.unit]
            names[f"{self.name_without_unit}_{suffix}"] = factor
        return names

    @property
    def is_money(self) -> bool:
        """Whether it is an amount in the inventory's currency."""
        return self.bounds == _MONEY

    @property
    def name_without_unit(self) -> str:
        """The name without its unit: height for height_m."""
        return self.name.removesuffix(f"_{self.unit}") if self.unit in _OTHER_UNITS else self.name


@dataclass(frozen=True)
class Schema:
    """The fields of one kind of asset. With `in_reaches`, long lines are cut into short ones."""

    kind: str
    own_fields: tuple[Field, ...]
    in_reaches: bool = False
    has_value: bool = True

    @property
    def fields(self) -> tuple[Field, ...]:
        """The common fields, then this kind's own."""
        return (*(_COMMON if self.has_value else [ASSET_ID]), *self.own_fields)


def _size(name: str, description: str, most: float, tells_kind: bool = False) -> Field:
    unit = name.rpartition("_")[2]
    return Field(name, description, bounds=(0, most), unit=unit, zero_is_unknown=True, tells_kind=tells_kind)


def _count(name: str, description: str, aliases: tuple[str, ...], most: int) -> Field:
    return Field(name, description, aliases, (1, most), zero_is_unknown=True, tells_kind=True)


def _code(
    name: str, description: str, aliases: tuple[str, ...], parse: Callable[[str], str | None], *choices: str
) -> Field:
    return Field(name, description, aliases, parse=parse, choices=choices, tells_kind=True)


def _slope(side: str) -> Field:
    description = f"The {side} slope, horizontal over vertical: 3, or 3:1."
    return Field(
        f"{side}_h_per_v",
        description,
        bounds=(0.5, 200),
        zero_is_unknown=True,
        parse=codes.slope_h_per_v,
        tells_kind=True,
    )


def _all_minor(*fields: Field) -> list[Field]:
    return [replace(field, is_minor=True) for field in fields]


_minor = partial(Field, is_minor=True)

OCCUPANT_FIELDS = ("occupants", "occupants_day", "occupants_night")

_MONEY = (0, 1e15)
_PEOPLE = (0, 1e7)
_INDEX = "-1 for unengineered fill to +1 for well engineered."

LONGITUDE = Field("lon", "Longitude in degrees, or x in a stated CRS.", ("longitude", "long", "lng", "x", "easting"))
LATITUDE = Field("lat", "Latitude in degrees, or y in a stated CRS.", ("latitude", "y", "northing"))
WKT = Field("geometry", "A point, line or polygon as WKT.", ("wkt", "geom", "the_geom"))

ASSET_ID = Field("asset_id", "A unique id.", ("id", "guid", "uid", "structure_number"))

_COMMON = (
    ASSET_ID,
    Field("class", "A class of the curves file, or a Hazus class such as W1.MC or HWB17."),
    Field(
        "value",
        "Replacement value, without contents.",
        ("replacement_value", "replacement_cost", "repl_cst"),
        _MONEY,
    ),
    Field(
        "vs30", "Shear-wave speed of the top 30 m.", ("vs30_m_s", "vs30_mps"), (50, 5000), "m/s", zero_is_unknown=True
    ),
)
_YEAR = Field("year_built", "Year of construction.", ("yr_built",), (1000, 2100), zero_is_unknown=True)
_GROUND = _minor("ground_elevation_m", "For a flood that is given as an elevation.", bounds=(-500, 6000), unit="m")

BUILDING = Schema(
    "building",
    (
        _code(
            "structure_type",
            "Hazus building type, with or without its height letter.",
            ("struct_typ",),
            codes.structure_type,
            *codes.STRUCTURE_TYPES,
        ),
        Field("material", "Used where the type is unknown.", parse=codes.material, choices=codes.MATERIALS),
        _code("design_level", "Hazus design level.", ("dgn_lvl",), codes.design_level, *codes.DESIGN_LEVELS),
        _code(
            "occupancy",
            "Hazus occupancy.",
            ("occupancy_class", "occ_type"),
            codes.occupancy,
            *codes.OCCUPANCIES,
        ),
        _count("stories", "Stories above ground.", ("storeys", "floors", "num_stories", "number_of_stories"), 200),
        _YEAR,
        _size("height_m", "Height to the roof.", 1000),
        Field(
            "soft_story",
            "Whether the first story is much softer or taller than the others.",
            ("soft_storey",),
            parse=codes.yes_or_no,
            choices=("yes", "no"),
        ),
        _size("floor_area_m2", "Area of all floors.", 1e7, tells_kind=True),
        _size("footprint_m2", "Plan area; taken from the polygon where there is one.", 1e7),
        Field("contents_value", "Value of the contents.", ("content_value", "cont_val"), _MONEY),
        Field("occupants", "People indoors, where there is no number for the scenario's time of day.", (), _PEOPLE),
        Field("occupants_day", "People indoors by day.", ("pop_day",), _PEOPLE),
        Field("occupants_night", "People indoors at night.", ("pop_night",), _PEOPLE),
        _minor("foundation", "For floods.", parse=codes.foundation, choices=codes.FOUNDATIONS),
        _minor("first_floor_m", "Height of the first floor above the ground.", bounds=(-5, 30), unit="m"),
        _GROUND,
        _minor("roof_shape", "For wind.", parse=codes.roof_shape, choices=codes.ROOF_SHAPES),
        _minor(
            "roof_straps", "Whether straps tie the roof to the walls.", parse=codes.yes_or_no, choices=("yes", "no")
        ),
        _minor("shutters", "Whether the openings are protected.", parse=codes.yes_or_no, choices=("yes", "no")),
        _minor("roughness_m", "Roughness length of the terrain around, for wind.", bounds=(0.001, 3), unit="m"),
    ),
)
BRIDGE = Schema(
    "bridge",
    (
        *_all_minor(  # the items of the National Bridge Inventory, whose stray cells a user cannot correct
            Field("material_code", "NBI item 43A.", (), (0, 9), tells_kind=True),
            Field("design_code", "NBI item 43B; 19 is a culvert.", (), (0, 22), tells_kind=True),
            _count("spans", "Spans in the main unit.", ("num_spans", "number_of_spans"), 9999),
            _size("max_span_m", "The longest span.", 3000, tells_kind=True),
            Field(
                "length_m",
                "Total length; or that of the line.",
                ("structure_length_m",),
                (0, 2e5),
                "m",
                zero_is_unknown=True,
            ),
            _size("deck_width_m", "Width of the deck.", 500, tells_kind=True),
            Field("skew_deg", "Skew; 99 means that it varies.", ("skew",), (0, 99), "degrees"),
            _YEAR,
        ),
        _size("pier_height_m", "Of the columns, from the foundation to the deck.", 200),
        Field("jacketed", "Whether the columns have steel jackets.", parse=codes.yes_or_no, choices=("yes", "no")),
        Field("shaking_angle_deg", "Between the bridge's axis and the shaking.", (), (0, 90), "degrees"),
        _minor("state_code", "FIPS code of the state; California is 6.", (), (0, 999), zero_is_unknown=True),
    ),
)
DAM = Schema(
    "dam",
    (
        _code(
            "dam_type",
            "One or more types, as words or NID codes.",
            (),
            codes.dam_type,
            *codes.DAM_TYPES.values(),
        ),
        _code(
            "primary_type",
            "The main type of a dam with several.",
            (),
            codes.dam_type,
            *codes.DAM_TYPES.values(),
        ),
        _size("height_m", "Height of the dam.", 350),
        _size("length_m", "Length of the crest.", 3e5),
        _size("volume_m3", "Volume of the embankment.", 1e9),
        _size("storage_m3", "The most that the reservoir holds.", 1e12),
        _size("normal_storage_m3", "What it normally holds.", 1e12),
        Field("water_ratio", "Water height over the dam's height.", (), (0, 1)),
        Field("freeboard_m", "From the water to the crest, where there is no water_ratio.", (), (0, 350), "m"),
        _GROUND,
        Field(
            "hazard_class",
            "What a failure would do downstream.",
            parse=codes.hazard_class,
            choices=codes.HAZARD_CLASSES,
        ),
        Field("sand_index", f"The shell: {_INDEX}", (), (-1, 1), tells_kind=True),
        Field("clay_index", f"The core: {_INDEX}", (), (-1, 1), tells_kind=True),
    ),
)
LEVEE = Schema(
    "levee",
    (
        _size("height_m", "Height above the landside toe.", 60),
        _slope("riverside"),
        _slope("landside"),
        _size("crest_width_m", "Width of the crest.", 1000),
        Field("toe_elevation_m", "Of the landside toe, for water given as an elevation.", (), (-500, 6000), "m"),
        Field("water_ratio", "Water height over the levee's height; above 1, it is overtopped.", (), (0, 3)),
        Field("water_depth_m", "Water height above the toe, where there is no water_ratio.", (), (0, 100), "m"),
        Field("material", "Floodwalls get no result.", parse=codes.levee_material, choices=("earth", "other")),
        Field("system_id", "The levees that protect one area. Without it, each line is a system."),
        Field("soil_index", _INDEX, (), (-1, 1), tells_kind=True),
        _size("length_m", "Length; that of the line where there is one.", 2e6),
    ),
    in_reaches=True,
)

SCHEMAS: Mapping[str, Schema] = {schema.kind: schema for schema in (BUILDING, BRIDGE, DAM, LEVEE)}
