"""What each result layer holds, and how it is colored."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

from regionfrag.export.fields import (
    LIFE_FIELDS,
    LIFE_ZONE_FIELDS,
    RESULT_FIELDS,
    RETROFIT_FIELDS,
    ROAD_FIELDS,
    ROADS_LAYER,
    SYSTEM_FIELDS,
    SYSTEMS_LAYER,
    ZONE_FIELDS,
    ZONES_LAYER,
    ResultField,
)
from regionfrag.export.themes import (
    ANNUAL_LOSS,
    CLOSURE,
    CUT_OFF,
    FLOW_CHANGE,
    LIFE_THEMES,
    LOSS_RATIO,
    RETROFIT_THEMES,
    SYSTEM_FAILURE,
    THEMES,
    Theme,
)

AnalysisKind = Literal["scenario", "lifetime", "retrofit"]


@dataclass(frozen=True)
class Role:
    """What one kind of layer can hold and show. The first field is the id, and the first theme the default."""

    fields: tuple[ResultField, ...]
    themes: tuple[Theme, ...]


ASSETS = Role(RESULT_FIELDS, THEMES)
OTHER_LAYERS = {
    ZONES_LAYER: Role(ZONE_FIELDS, (LOSS_RATIO, CUT_OFF)),
    ROADS_LAYER: Role(ROAD_FIELDS, (CLOSURE, FLOW_CHANGE, CUT_OFF)),
    SYSTEMS_LAYER: Role(SYSTEM_FIELDS, (SYSTEM_FAILURE,)),
}
LIFE_ASSETS, LIFE_ZONES = Role(LIFE_FIELDS, LIFE_THEMES), Role(LIFE_ZONE_FIELDS, (ANNUAL_LOSS,))
RETROFIT_ASSETS = Role(RETROFIT_FIELDS, RETROFIT_THEMES)
ROLES = (ASSETS, *OTHER_LAYERS.values(), LIFE_ASSETS, LIFE_ZONES, RETROFIT_ASSETS)


def role_of(layer: str, kind: AnalysisKind) -> Role:
    """By the layer's name, and the kind of analysis that it is from."""
    if kind == "lifetime":
        return LIFE_ZONES if layer == ZONES_LAYER else LIFE_ASSETS
    if kind == "retrofit":
        return RETROFIT_ASSETS
    return OTHER_LAYERS.get(layer, ASSETS)


def result_fields(role: Role, columns: Iterable[str]) -> dict[str, ResultField]:
    """The results among a layer's columns. They come first: a user's own `water`, further on, is not ours."""
    fields = {field.name: field for field in role.fields}
    return {name: fields[name] for name in takewhile(lambda name: name in fields, columns)}


def themes_of(role: Role, columns: Container[str]) -> list[Theme]:
    """The themes that a layer has the fields for."""
    return [theme for theme in role.themes if theme.field in columns]
