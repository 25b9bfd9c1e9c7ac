"""`regionfrag explain`: one asset's numbers."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from regionfrag.cli import terminal


def explain(
    region: Annotated[Path, Argument(metavar="REGION", help="A region.toml, or its folder.")],
    asset_id: Annotated[str, Argument(metavar="ID", help="As in the asset_id field of the results.")],
    scenario: Annotated[str | None, Option(metavar="NAME", help="Default: the first.")] = None,
    kind: Annotated[
        str | None, Option(metavar="KIND", help="building, bridge, dam or levee, if two kinds have the id.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write the plot.")] = Path(),
) -> None:
    """Show every number behind one asset's loss."""
    with terminal.reporting():
        from regionfrag.files.writing import staged_result
        from regionfrag.workflow.explain.plot import explanation_plot
        from regionfrag.workflow.explain.tables import explain_asset

        found = explain_asset(region, asset_id, scenario, kind)
        name = f"explain_{re.sub(r'[^A-Za-z0-9.-]', '_', asset_id)[:100]}.png"
        if found.vulnerability is not None:
            with staged_result(out / name) as draft:
                explanation_plot(found.title, found.vulnerability).savefig(draft)
    terminal.say(found.title)
    for title, table in found.tables.items():
        terminal.say(f"\n{title}")
        rows = (map(terminal.cell, row) for row in table.itertuples(index=False))
        terminal.show_table(list(table.columns), rows, text_columns=2 if len(table.columns) == 2 else 1)
    if found.vulnerability is not None:
        terminal.say(f"\nPlot: {out / name}")
