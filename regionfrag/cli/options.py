"""Options that several commands share."""

import functools
import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from regionfrag.errors import bad_input

Region = Annotated[Path, Argument(metavar="REGION", help="A region.toml, or its folder.")]
RegionOrInventories = Annotated[
    list[Path], Argument(metavar="REGION|INVENTORY", help="A region.toml or its folder; or inventory files.")
]
HazardOfInventories = Annotated[Path | None, Option(metavar="FILE", help="For inventory files, as in assess.")]
OutFolder = Annotated[Path, Option(metavar="DIR", help="Where to write.")]
OutFile = Annotated[Path, Option(metavar="FILE", help="Where to write.")]
Seed = Annotated[int | None, Option(min=0, metavar="N", help="Seed of the random numbers.")]
Workers = Annotated[int | None, Option(min=1, metavar="N", help="Threads to use. Default: all cores.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Of a Dask scheduler, whose workers do the work.")]
Strict = Annotated[bool, Option("--strict", help="Refuse bad rows, which are otherwise kept with a status.")]
Im = Annotated[
    str | None,
    Option(metavar="MEASURE", help="What a grid holds, if it does not say: PGA, SA(1.0), PGV, gust, wind_1min, depth."),
]
Unit = Annotated[
    str | None,
    Option(metavar="UNIT", help="A grid's unit, if it does not say: g, %g, m/s2, cm/s2, m/s, cm/s, mph, kt, m, ft."),
]
RecordUnit = Annotated[
    str | None, Option(metavar="UNIT", help="Of records that do not state theirs: g, m/s2, cm/s2 and others.")
]
LossRatios = Annotated[
    str | None, Option(metavar="A,B,C,D", help="For the curves file. Default: an assumed 0.02,0.1,0.5,1.")
]
Kind = Annotated[str | None, Option(metavar="KIND", help="building, bridge, dam or levee, if the columns do not tell.")]
Layer = Annotated[str | None, Option(metavar="NAME", help="The layer, in a file with several.")]
Crs = Annotated[
    str | None, Option(metavar="CRS", help="The CRS of the positions, such as EPSG:2274, if the file lacks it.")
]


@dataclass(frozen=True)
class HazardOptions:
    """How a hazard file is read. The names are those of `regionfrag.assess`."""

    im: Im = None
    unit: Unit = None
    return_period: Annotated[
        str | None, Option(metavar="YEARS", help='Of hazard curves or a hazard map: 2475, or "2% in 50 years".')
    ] = None
    magnitude: Annotated[float | None, Option(metavar="M", help="For dams and levees, if the hazard has none.")] = None
    pick: Annotated[
        str | None,
        Option(metavar="NAME", help='modal or mean in a deaggregation; a storm, as "Hugo 1989"; or a rupture\'s id.'),
    ] = None
    sigma: Annotated[
        float | None, Option(metavar="NUMBER", help="Standard deviation of ln intensity, in place of the file's.")
    ] = None
    uncertainty: Annotated[
        Path | None, Option(metavar="FILE", help="A ShakeMap's uncertainty.xml, if not beside the grid.")
    ] = None


@dataclass(frozen=True)
class AssetOptions:
    """How inventories are read, and which models they take."""

    kind: Kind = None
    column: Annotated[
        list[str] | None, Option(metavar="FIELD=COLUMN", help="Map a column, as in value=COST. May be repeated.")
    ] = None
    layer: Layer = None
    crs: Crs = None
    buildings: Annotated[
        str | None, Option(metavar="MODEL", help="metamodel (the default), or hazus for class curves.")
    ] = None
    bridges: Annotated[str | None, Option(metavar="MODEL", help="hazus (the default), northridge or metamodel.")] = None
    dams: Annotated[str | None, Option(metavar="MODEL", help="combined (the default), ds5 or empirical.")] = None
    levees: Annotated[
        str | None, Option(metavar="MODEL", help="slope (the default), or ds5 for the published surfaces.")
    ] = None
    curves: Annotated[
        Path | None, Option(metavar="FILE", help="Your own curves: a table, or an OpenQuake model or job.ini.")
    ] = None
    curves_im: Annotated[
        str | None, Option(metavar="MEASURE", help="The intensity measure of those curves. Default: PGA.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """As `regionfrag.assess` takes them."""
        others = {name: value for name, value in vars(self).items() if name != "column"}
        return others | {"columns": pairs("--column", self.column, "value=COST") or None}


@dataclass(frozen=True)
class RunOptions:
    """Those of every command that simulates a region. The names are those of `regionfrag.run`."""

    seed: Seed = None
    workers: Workers = None
    shapefile: Annotated[bool, Option("--shapefile", help="Also write shapefiles.")] = False
    strict: Strict = False


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take a dataclass of options as one parameter. Typer sees each field as an option."""
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for parameter in inspect.signature(command).parameters.values():
        if is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            flat += inspect.signature(groups[parameter.name]).parameters.values()
        else:
            flat.append(parameter)

    @functools.wraps(command)
    def with_flat_options(**given: Any) -> None:
        gathered = {
            name: group(**{one.name: given.pop(one.name) for one in fields(group)}) for name, group in groups.items()
        }
        command(**given, **gathered)

    signature = inspect.Signature([one.replace(kind=one.KEYWORD_ONLY) for one in flat])
    with_flat_options.__signature__ = signature  # type: ignore[attr-defined]
    with_flat_options.__annotations__ = {one.name: one.annotation for one in flat}
    return with_flat_options


def pairs(option: str, texts: list[str] | None, example: str) -> dict[str, str]:
    """What a repeated option of the form NAME=VALUE was given, by name."""
    found = {}
    for text in texts or ():
        name, _, value = map(str.strip, text.partition("="))
        if not name or not value or name in found:
            raise bad_input(option, f"{text!r} is not NAME=VALUE, or repeats a name", f"Write it as in {example}.")
        found[name] = value
    return found


def number_or_text(text: str) -> float | str:
    """A value that was typed, as a number if it is one."""
    try:
        number = float(text)
    except ValueError:
        return text
    return number if math.isfinite(number) else text
