"""The what-if form for dams and levees."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingOutputNumber,
    QgsProcessingParameterExpression,
    QgsProcessingParameterExtent,
)

from . import form, hazard, models, pickers
from .algorithm import Algorithm, inputs_folder, write_region
from .command import Failure
from .results import Analysis
from .vectors import MATCH_COLUMN, copy_layer, warn_of_cut_systems

_KINDS = {"Dams": "dam", "Levees": "levee"}
_FIELDS = tuple(dict.fromkeys((*pickers.FIELDS["dam"], *pickers.FIELDS["levee"])))
_WATER_FIELDS = {
    "A share of the height, such as 0.9": "water_ratio",
    "Levees: meters above the toe": "water_depth_m",
    "Levees: feet above the toe": "water_depth_ft",
    "Dams: meters below the crest": "freeboard_m",
    "Dams: feet below the crest": "freeboard_ft",
}


class WhatIf(Algorithm):
    """Some dams or levees, as they are and with changes."""

    key = "whatif"
    title = "Dam and levee what-if"
    layers = ("dams", "levees", "levee_systems")
    help_paragraphs = (
        "What would an earthquake do to these dams or levees with other water, soil or shaking?",
        "<b>Which assets.</b> All of the layer, or those that meet the condition, the extent and the polygons. A levee "
        "system that these cut is marked <i>partial</i>; with 'Selected features only', the selection is taken as the "
        "whole system.",
        "<b>Shaking.</b> Give a hazard, a PGA, or both. With both, the hazard is the case to compare with.",
        "<b>Results.</b> Beside each asset's loss, <i>base_loss</i> is its loss without the changes. "
        "Your layer is not altered.",
    )

    def initAlgorithm(self, config: Any = None) -> None:
        super().initAlgorithm(config)
        self.addOutput(QgsProcessingOutputNumber("LOSS_BEFORE", "Mean loss as they are"))
        self.addOutput(QgsProcessingOutputNumber("LOSS_AFTER", "Mean loss with the changes"))

    def rows(self) -> list[form.Row]:
        return [
            form.assets("ASSETS", "Dams or levees", optional=False),
            form.choice("KIND", "The layer holds", _KINDS),
            QgsProcessingParameterExpression("CONDITION", "Only where", None, "ASSETS", optional=True),
            form.number("PGA", "What if the PGA is, in g", 0, 5),
            form.number("WATER", "What if the water is", 0, 1000),
            form.choice("WATER_AS", "That water level is", _WATER_FIELDS),
            form.with_help(
                form.number("SOIL", "What if the soil is, from -1 (poor) to 1", -1, 1),
                "-1 is unengineered fill, and 1 is well engineered.",
            ),
            form.with_help(form.text("CHANGES", "Other changes, as field=value"), "Such as height_m=12; value=2e6"),
            *hazard.rows(),
            *form.advanced(
                QgsProcessingParameterExtent("EXTENT", "Only within an extent", optional=True),
                form.polygons("POLYGONS", "Only within polygons"),
                form.text("TITLE", "Title"),
                pickers.unit_row(),
                *pickers.rows("ASSETS", "Field", _FIELDS),
                *map(models.row, _KINDS.values()),
            ),
            *hazard.advanced_rows(),
        ]

    def arguments(self, answers: form.Answers, out: Path) -> list[str]:
        folder, kind, pga_g = inputs_folder(out), answers.choice("KIND", _KINDS), answers.number("PGA")
        scenario, condition = hazard.scenario(answers, folder, pga_g), answers.get("Expression", "CONDITION").strip()
        options = [f"--set={field}={value}" for field, value in _changes(answers).items()]
        if pga_g is not None and scenario["hazard"]:
            options.append(f"--pga={pga_g}")
        if condition:
            options.append(f"--where={MATCH_COLUMN}=1")
        columns = pickers.columns(answers, "ASSETS", _FIELDS)
        path = copy_layer(answers, "ASSETS", folder, condition)
        warn_of_cut_systems(answers, "ASSETS", kind)
        where = f", where {condition}" if condition else ""
        settings = {
            "name": answers.text("TITLE") or f"{kind.capitalize()} what-if{where}",
            "fragility": models.fragility(answers, kind),
            "inventory": [{"path": path, "kind": kind, "columns": columns}],
            "scenario": [scenario],
        }
        return ["what-if", write_region(folder, settings), *options, *_places(answers, folder)]

    def _outputs(self, analyses: Sequence[Analysis]) -> dict[str, Any]:
        compared = analyses[0].summary()["what_if"]
        return {**super()._outputs(analyses), "LOSS_BEFORE": compared["before"], "LOSS_AFTER": compared["after"]}


def _changes(answers: form.Answers) -> dict[str, Any]:
    numbers = {answers.choice("WATER_AS", _WATER_FIELDS): answers.number("WATER"), "soil_index": answers.number("SOIL")}
    changes, others = {field: value for field, value in numbers.items() if value is not None}, answers.pairs("CHANGES")
    if twice := sorted(set(changes) & set(others)):
        raise Failure(f"{twice[0]} is changed twice. Take it out of the other changes.")
    return {**changes, **others}


def _places(answers: form.Answers, folder: Path) -> list[str]:
    options, box = [], answers.get("Extent", "EXTENT", QgsCoordinateReferenceSystem("EPSG:4326"))
    if not box.isNull():
        options.append(f"--box={box.xMinimum()},{box.yMinimum()},{box.xMaximum()},{box.yMaximum()}")
    if polygons := copy_layer(answers, "POLYGONS", folder):
        options.append(f"--polygon={folder / polygons}")
    return options
