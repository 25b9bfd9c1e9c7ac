"""What `.explore()` returns."""

import html
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from regionfrag.export.web.writing import map_page
from regionfrag.files.writing import write_text
from regionfrag.workflow.outputs.captions import for_map
from regionfrag.workflow.outputs.results import Result


@dataclass(frozen=True)
class InteractiveMap:
    """The page that a run writes as `map.html`. `html` is its text."""

    title: str
    html: str = field(repr=False)

    @classmethod
    def of(cls, title: str, results: Iterable[Result]) -> Self:
        """With a switch between the analyses."""
        return cls(title, map_page(title, [for_map(result) for result in results]))

    def save(self, path: str | Path) -> None:
        """Write it as one file, which opens with no network."""
        write_text(Path(path), self.html)

    def _repr_html_(self) -> str:
        """In a frame, so that its scripts and styles stay apart from the notebook's."""
        return (
            f'<div><iframe title="{html.escape(self.title)}" srcdoc="{html.escape(self.html)}" '
            'style="width:100%;height:600px;border:0" allowfullscreen></iframe></div>'
        )
