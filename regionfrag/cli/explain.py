"""`regionfrag explain`: one asset's numbers."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from regionfrag.cli import options, terminal


def explain(
    region: options.Region,
    asset_id: Annotated[str, Argument(metavar="ID", help="As in the asset_id field of the results.")],
    scenario: Annotated[
        str | None, Option(metavar="NAME", help="A scenario, a what-if, or lifetime. Default: the first.")
    ] = None,
    kind: Annotated[
        str | None, Option(metavar="KIND", help="building, bridge, dam or levee, if two kinds have the id.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write the plot.")] = Path(),
) -> None:
    """Show every number behind one asset's loss."""
    with terminal.reporting():
        from regionfrag.files.writing import staged_result
        from regionfrag.workflow.explain.asset import explain_asset
        from regionfrag.workflow.explain.plot import explanation_plot

        found = explain_asset(region, asset_id, scenario, kind)
        name = f"explain_{re.sub(r'[^A-Za-z0-9.-]', '_', asset_id)[:100]}.png"
        if found.vulnerability is not None:
            with staged_result(out / name) as draft:
                explanation_plot(found.title, found.vulnerability).savefig(draft)
    terminal.say(found.title)
    for title, table in found.tables.items():
        terminal.say(f"\n{title}")
        terminal.show_frame(table, text_columns=2 if len(table.columns) == 2 else 1)
    if found.vulnerability is not None:
        terminal.say(f"\nPlot: {out / name}")
