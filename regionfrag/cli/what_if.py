"""`regionfrag what-if`: some assets, with some things changed."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from regionfrag.cli import options, terminal
from regionfrag.cli.headlines import show_results
from regionfrag.errors import bad_input


def what_if(
    sources: Annotated[list[Path], Argument(metavar="REGION | INVENTORY...", help="A region, or inventory files.")],
    box: Annotated[str | None, Option(metavar="W,S,E,N", help="Select by a box, in degrees.")] = None,
    polygon: Annotated[Path | None, Option(metavar="FILE", help="Select by a file of polygons.")] = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUES", help="Select by attribute: state=TN,MS or height_m=15..40. May be repeated."),
    ] = None,
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="FIELD=VALUE", help="Change a field, as in water_ratio=0.9. May be repeated."),
    ] = None,
    pga: Annotated[float | None, Option(metavar="G", help="An exact PGA, in place of the hazard's.")] = None,
    kind: Annotated[
        str | None, Option(metavar="KIND", help="building, bridge, dam or levee, if there are several.")
    ] = None,
    scenario: Annotated[str | None, Option(metavar="NAME", help="Of the region. Default: the first.")] = None,
    hazard: Annotated[Path | None, Option(metavar="FILE", help="For inventory files, as in assess.")] = None,
    im: options.Im = None,
    unit: options.Unit = None,
    return_period: options.ReturnPeriod = None,
    magnitude: options.Magnitude = None,
    name: Annotated[str, Option(metavar="NAME", help="Of the new results.")] = "what_if",
    out: Annotated[Path, Option(metavar="DIR", help="Where to write.")] = Path("what-if"),
    seed: options.Seed = None,
    workers: options.Workers = None,
    shapefile: options.Shapefile = False,
    strict: options.Strict = False,
) -> None:
    """Select assets, change some things, and assess them."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        from regionfrag.workflow.api import running as api

        given = {"hazard": hazard, "im": im, "unit": unit, "return_period": return_period, "magnitude": magnitude}
        results = api.what_if(
            sources,
            name=name,
            scenario=scenario,
            kind=kind,
            box=box and box.split(","),
            polygon=polygon,
            where={column: _condition(text) for column, text in _pairs("--where", where).items()},
            set={field: options.number_or_text(text) for field, text in _pairs("--set", changes).items()},
            pga_g=pga,
            hazard={setting: value for setting, value in given.items() if value is not None},
            out=out,
            seed=seed,
            workers=workers,
            shapefile=shapefile,
            progress=progress,
            strict=strict,
        )
    show_results(results, out)
    terminal.tell_program(results={"name": results.name, "analyses": list(results.analyses)})


def _pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    pairs = {}
    for text in texts or ():
        name, _, value = map(str.strip, text.partition("="))
        if not name or not value or name in pairs:
            raise bad_input(option, f"{text!r} is not NAME=VALUE, or repeats a name", "Write it as in height_m=15.")
        pairs[name] = value
    return pairs


def _condition(text: str) -> Any:
    if ".." in text:
        return {end: bound for end, bound in zip(("min", "max"), text.split("..", 1), strict=True) if bound.strip()}
    return [value for part in (text, *text.split(",")) for value in dict.fromkeys((part, options.number_or_text(part)))]
