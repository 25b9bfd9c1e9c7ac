"""Run a region file."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingParameterBoolean, QgsProcessingParameterFile

from . import form
from .algorithm import Algorithm


class RunRegion(Algorithm):
    """All that a region file holds."""

    key = "run"
    title = "Run a region file"
    help_paragraphs = (
        "Runs every scenario and what-if of a region file, and its lifetime. Each becomes a group of styled layers; "
        "tick one to see it.",
        "The region's files are read from the disk, so save any edits to them first.",
        "A run that was canceled resumes when it is given the same folder of results.",
        "For a file to start from, type <i>regionfrag example memphis my_region</i> in a terminal.",
    )

    def rows(self) -> list[form.Row]:
        return [
            QgsProcessingParameterFile("REGION", "Region file", fileFilter="Region files (*.toml)"),
            QgsProcessingParameterBoolean("RETROFIT", "Appraise its retrofit options too", False),
        ]

    def arguments(self, answers: form.Answers, out: Path) -> list[str]:
        options = ["--retrofit"] if answers.get("Boolean", "RETROFIT") else []
        return ["run", str(answers.file("REGION")), *options]
