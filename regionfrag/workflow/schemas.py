"""JSON Schemas, made from the models that the code validates with. `make schemas` writes them."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from regionfrag.experiment.file import ExperimentFile
from regionfrag.export.fields import (
    COMMON_FIELDS,
    COMMON_LIFE_FIELDS,
    COMMON_RETROFIT_FIELDS,
    COMMON_ZONE_FIELDS,
    LIFE_FIELDS,
    LIFE_ZONE_FIELDS,
    RESULT_FIELDS,
    RETROFIT_FIELDS,
    ROAD_FIELDS,
    SYSTEM_FIELDS,
    ZONE_FIELDS,
    ResultField,
)
from regionfrag.inventory.schemas import LATITUDE, LONGITUDE, SCHEMAS, WKT, Field, Schema
from regionfrag.metamodel.file import MetamodelFile
from regionfrag.network.fields import ROAD
from regionfrag.workflow.building.design_file import DesignFile
from regionfrag.workflow.lifetime.summary import LifetimeSummary
from regionfrag.workflow.region import Region
from regionfrag.workflow.retrofit.summary import RetrofitSummary
from regionfrag.workflow.scenario.summary import Summary
from regionfrag.workflow.surfaces.file import SurfaceFile

_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def schema_files() -> dict[str, str]:
    """The text of each file in `data_schemas/`, by name."""
    schemas = {
        "region": Region.model_json_schema(),
        **{kind: _inventory_row(schema) for kind, schema in SCHEMAS.items()},
        "experiment": ExperimentFile.model_json_schema(),
        "design": DesignFile.model_json_schema(),
        "surface": SurfaceFile.model_json_schema(),
        "metamodel": MetamodelFile.model_json_schema(),
        "result_row": _result_row("a result layer", RESULT_FIELDS, COMMON_FIELDS),
        "zone_row": _result_row("the zones layer", ZONE_FIELDS, COMMON_ZONE_FIELDS),
        "levee_system_row": _result_row("the levee_systems layer", SYSTEM_FIELDS, SYSTEM_FIELDS),
        "road_row": _result_row("the roads layer", ROAD_FIELDS, ROAD_FIELDS[:8]),
        "lifetime_row": _result_row("a lifetime's layer", LIFE_FIELDS, COMMON_LIFE_FIELDS),
        "lifetime_zone_row": _result_row("a lifetime's zones", LIFE_ZONE_FIELDS, LIFE_ZONE_FIELDS[:10]),
        "lifetime_summary": LifetimeSummary.model_json_schema(),
        "retrofit_row": _result_row("a retrofit's layer", RETROFIT_FIELDS, COMMON_RETROFIT_FIELDS),
        "retrofit_summary": RetrofitSummary.model_json_schema(),
        "road": _inventory_row(ROAD),
        "summary": Summary.model_json_schema(),
    }
    return {f"{name}.schema.json": json.dumps(_DIALECT | body, indent=2) + "\n" for name, body in schemas.items()}


def _inventory_row(schema: Schema) -> dict[str, Any]:
    position = {field.name: _property(field) | {"type": ["number", "null"]} for field in (LONGITUDE, LATITUDE)}
    return {
        "title": f"One {schema.kind} of an inventory",
        "description": "x-aliases are other column names that are accepted, each with its factor to x-unit.",
        "type": "object",
        "properties": {field.name: _property(field) for field in (*schema.fields, WKT)} | position,
    }


def _property(field: Field) -> dict[str, Any]:
    described = {
        "description": field.description + " Zero means unknown." * field.zero_is_unknown,
        "type": ["string" if field.bounds is None else "number", "null"],
        **(dict(zip(("minimum", "maximum"), field.bounds, strict=True)) if field.bounds else {}),
    }
    aliases = {name: factor for name, factor in field.names.items() if name != field.name}
    notes = {"examples": list(field.choices), "x-unit": field.unit, "x-aliases": aliases}
    return described | {key: note for key, note in notes.items() if note}


def _result_row(layer: str, fields: Sequence[ResultField], required: Sequence[ResultField]) -> dict[str, Any]:
    properties = {
        field.name: {"title": field.label, "type": ["string" if field.is_text else "number", "null"]}
        | ({"x-unit": field.unit} if field.unit else {})
        for field in fields
    }
    return {
        "title": f"One row of {layer}",
        "description": "The input file's own columns follow these.",
        "type": "object",
        "properties": properties,
        "required": [field.name for field in required],
    }


if __name__ == "__main__":
    for file_name, text in schema_files().items():
        Path(sys.argv[1], file_name).write_text(text, encoding="utf-8")
