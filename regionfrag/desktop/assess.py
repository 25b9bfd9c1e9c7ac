"""Assess layers against a hazard."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterField

from . import form, hazard, models, pickers
from .algorithm import Algorithm, inputs_folder, write_region
from .command import Failure
from .vectors import copy_layer, warn_of_cut_systems


class Assess(Algorithm):
    """Up to four layers of assets, under one event."""

    key = "assess"
    title = "Assess layers against a hazard"
    layers = ("buildings", "bridges", "dams", "levees", "levee_systems", "zones")
    help_paragraphs = (
        "Damage, loss and downtime of each asset in one earthquake, hurricane or flood.",
        "Choose at least one layer of assets, and one hazard. Layers may be in any CRS, and unsaved edits count.",
        "<b>Fields</b> with standard names (id, value, structure_type, stories, height_m and so on) are found by "
        "themselves, as are those of the US national inventories. Pick any others under Advanced Parameters.",
        "What is missing is inferred, and named in the result's <i>flags</i>. An asset that cannot be assessed keeps "
        "its row, with the reason in <i>status</i>. Read the warnings in the log.",
    )

    def rows(self) -> list[form.Row]:
        rows = [form.assets(_layer(kind), f"{kind.capitalize()}s") for kind in models.KINDS]
        rows += [*hazard.rows(), form.polygons("ZONES", "Zones to sum over"), form.text("TITLE", "Title")]
        more = [pickers.unit_row()]
        for kind in models.KINDS:
            more += [*pickers.rows(_layer(kind), f"{kind.capitalize()}s", pickers.FIELDS[kind]), models.row(kind)]
        more += [
            QgsProcessingParameterField("ZONES_ID", "Zones: id", None, "ZONES", optional=True),
            form.file("CURVES", "Your own curves, by class (CSV)"),
            form.text("CURVES_IM", "Their intensity measure (PGA if not set)"),
            form.number("VS30", "Vs30 in m/s, for a deaggregation", 50, 5000),
        ]
        return [*rows, *form.advanced(*more), *hazard.advanced_rows()]

    def arguments(self, answers: form.Answers, out: Path) -> list[str]:
        folder = inputs_folder(out)
        scenario = hazard.scenario(answers, folder)
        inventories = [found for kind in models.KINDS if (found := _inventory(answers, kind, folder))]
        if not inventories:
            raise Failure("There are no assets. Choose a layer of buildings, bridges, dams or levees.")
        zones = copy_layer(answers, "ZONES", folder)
        own_curves = {"curves": answers.file("CURVES"), "im_type": answers.text("CURVES_IM")}
        settings = {
            "name": answers.text("TITLE"),
            "zones": zones and {"path": zones, "id": answers.text("ZONES_ID")},
            "site": {"vs30": answers.number("VS30")},
            "fragility": {**models.fragility(answers, *models.KINDS), **own_curves},
            "inventory": inventories,
            "scenario": [scenario],
        }
        return ["run", write_region(folder, settings)]


def _layer(kind: str) -> str:
    return f"{kind.upper()}S"


def _inventory(answers: form.Answers, kind: str, folder: Path) -> dict[str, Any] | None:
    path = copy_layer(answers, _layer(kind), folder)
    if path is None:
        return None
    warn_of_cut_systems(answers, _layer(kind), kind)
    return {"path": path, "kind": kind, "columns": pickers.columns(answers, _layer(kind), pickers.FIELDS[kind])}
