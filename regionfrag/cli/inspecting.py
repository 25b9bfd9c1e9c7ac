"""`regionfrag inspect`: what a file holds."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from regionfrag.cli import options, terminal


def inspect(
    file: Annotated[Path, Argument(metavar="FILE", help="An inventory, road, hazard, peak, record or metamodel file.")],
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    kind: options.Kind = None,
    layer: options.Layer = None,
    crs: options.Crs = None,
    im: options.Im = None,
    unit: options.Unit = None,
) -> None:
    """Say what a file holds, and what is wrong with it."""
    with terminal.reporting():
        from regionfrag.inventory.reading import ReadOptions
        from regionfrag.workflow.discovery.facts import inspect_file

        is_roads = (kind or "").lower() in ("road", "roads")
        given = {"kind": None if is_roads else kind, "layer": layer, "crs": crs}
        facts = inspect_file(file, ReadOptions.checked(given, file), im, unit, is_roads)
    if as_json:
        print(json.dumps(facts, indent=2))
    else:
        _show_facts(facts)


def _show_facts(facts: Mapping[str, Any]) -> None:
    """What `inspect` found, a line for each fact."""
    for name, fact in facts.items():
        if name != "problems" and fact not in (None, "", [], {}):
            terminal.say(f"{name:<12}{_in_words(fact)}")
    for problem in facts["problems"] or ["none"]:
        terminal.say(f"{'problems':<12}{problem}")


def _in_words(fact: Any) -> str:
    if isinstance(fact, dict):
        return ", ".join(f"{name} {_in_words(item)}" for name, item in fact.items())
    if isinstance(fact, list):
        return ", ".join(map(_in_words, fact))
    if isinstance(fact, int | float):
        return f"{fact:,.0f}" if abs(fact) >= 1000 else f"{fact:g}"
    return str(fact)
