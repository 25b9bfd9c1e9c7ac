"""The report's chapter on a scenario or a what-if."""

import numpy as np

from regionfrag.export.fields import STATE_FIELDS
from regionfrag.export.report.blocks import Bars, Block, Headline, Section, Table, Text, Tile, section
from regionfrag.export.report.charts import Chart, Series, band, chance_axis, linear_axis
from regionfrag.states import STATES
from regionfrag.workflow.outputs.results import ScenarioResult
from regionfrag.workflow.report import assets
from regionfrag.workflow.report.consequences import casualties, dams, levee_systems
from regionfrag.workflow.report.events import event_of, is_hazard_map, not_one_event, origin_of, peril_of
from regionfrag.workflow.report.limits import caveats_of
from regionfrag.workflow.report.roads import roads
from regionfrag.workflow.report.what_ifs import outcome_of, settings_of
from regionfrag.workflow.report.words import NO_RESULT, Summary, about, amount, percent, range_of, share_of, span, split

_PARTS = {"structure": "Structure", "nonstructural": "Walls, fittings and equipment", "contents": "Contents"}
_USES = {
    "RES": "Homes and lodging",
    "COM": "Commerce and health care",
    "IND": "Industry",
    "AGR": "Agriculture",
    "REL": "Religious and non-profit",
    "GOV": "Government",
    "EDU": "Education",
}
_MODELS = {"metamodel": "models of the individual buildings", "hazus": "the standard Hazus curves"}
_NOTABLE_GAP = 0.1  # between the two models of buildings, as a share of the whole loss
_CURVE_LEVELS = np.linspace(0, 0.995, 200)

_ASSET_COLUMNS: assets.Columns = {
    "Expected loss": lambda row: amount(row["loss_mean"]),
    "Share of value": lambda row: percent(row["loss_ratio"]),
    "Chance of heavy damage": lambda row: percent(row["p_extens"] + row["p_complete"]),
    "Days of repair": lambda row: about(row["down_days"]),
}
_ZONE_COLUMNS: assets.Columns = {
    **{heading: _ASSET_COLUMNS[heading] for heading in ("Expected loss", "Share of value")},
    "Likely range": lambda row: span(row["loss_q05"], row["loss_q95"]),
}


def headline(summary: Summary) -> Headline:
    """The expected loss is the exact one, as on the map and in the terminal."""
    loss, held, name, hazard = (summary[part] for part in ("loss", "assets", "analysis", "hazard"))
    title = f"{peril_of(hazard).capitalize()} {'hazard map' if is_hazard_map(hazard) else 'scenario'}"
    title = "What if" if summary.get("what_if") else title
    title += "" if name in ("scenario", "what_if") else f": {name}"
    tiles = [Tile("Expected loss", NO_RESULT), assets.assessed_tile(held)]
    if loss["expected"] is not None:
        share = f"{percent(loss['expected'] / held['value'])} of the value" if held["value"] else ""
        tiles[:1] = [
            Tile("Expected loss", amount(loss["expected"]), share),
            Tile("Likely range", range_of(loss), "9 outcomes in 10"),
            Tile("A very bad outcome", amount(loss["quantiles"]["0.99"]), "1 in 100 is worse"),
        ]
    return Headline(title, _lead(summary), tiles, [*not_one_event(summary), *_model_gap(summary), *caveats_of(summary)])


def _lead(summary: Summary) -> str:
    loss, event, what_if = summary["loss"], event_of(summary["hazard"]), summary.get("what_if")
    if loss["expected"] is None:
        return f"No asset could be assessed under {event}, so the loss is unknown."
    if what_if and what_if["compared"]:
        return outcome_of(summary)
    if not loss["expected"]:
        return f"No loss is expected from {event} among the assets that were assessed."
    return (
        f"The damage from {event} is expected to cost {amount(loss['expected'])}. "
        f"In 9 of 10 simulated outcomes the loss is from {range_of(loss)}."
    )


def _model_gap(summary: Summary) -> list[str]:
    """The choice of model can matter more than the whole range suggests."""
    models = summary.get("building_models")
    if not models or abs(models["metamodel"] - models["hazus"]) <= _NOTABLE_GAP * (summary["loss"]["expected"] or 0):
        return []
    used, other = sorted(_MODELS, key=lambda name: name != models["used"])
    return [
        f"The choice of model matters: buildings lose {amount(models[used])} by {_MODELS[used]}, which are used "
        f"here, and {amount(models[other])} by {_MODELS[other]}."
    ]


def sections(result: ScenarioResult) -> list[Section]:
    """All but the limits, which every chapter has."""
    summary, whole = result.summary, result.summary["loss"]["expected"]
    if worst := assets.worst_assets(result, "loss_mean", whole, _ASSET_COLUMNS):
        worst.append(Text("Heavy damage is extensive or complete.", is_note=True))
    return [
        *section("The event", _event(summary)),
        *section("Where the loss falls", *assets.maps(result, "Expected loss as a share of value")),
        *section("How large the loss could be", *_curve(result)),
        *section("What drives the loss", _by_kind(summary), *_drivers(result)),
        *section("How much is damaged", _damage(result)),
        *section("The assets that lose most", *worst, assets.worst_zones(result, "loss_mean", _ZONE_COLUMNS)),
        *section("Deaths and injuries", *casualties(result)),
        *section("Dams to inspect first", *dams(result)),
        *section("Levee systems", *levee_systems(summary)),
        *section("Roads and their recovery", *roads(result)),
    ]


def _event(summary: Summary) -> Text | None:
    said = origin_of(summary) + (settings_of(summary["what_if"]) if summary.get("what_if") else [])
    return Text(" ".join(said)) if said else None


def _curve(result: ScenarioResult) -> list[Block]:
    loss = result.summary["loss"]
    if not loss["std"]:
        return []
    levels = _CURVE_LEVELS if len(result.losses) else np.array(list(loss["quantiles"]), dtype=float)
    losses = np.quantile(result.losses, levels) if len(result.losses) else list(loss["quantiles"].values())
    series = [
        band("Likely range", [loss["quantiles"]["0.05"], loss["quantiles"]["0.95"]], [0, 0], [1, 1]),
        Series("Expected loss", "dashed", [loss["expected"]] * 2, [0, 1]),
        Series("Chance of a greater loss", "main", losses, 1 - levels),
    ]
    across = linear_axis("Total loss", [*losses, loss["expected"]])
    words = (
        f"The same event can do more or less damage, so it was simulated {result.summary['realizations']:,} times. "
        f"Half of the outcomes cost no more than {amount(loss['quantiles']['0.5'])}. The expected loss is the average "
        "over all outcomes. The range supposes that the event happens, and does not cover errors in the models or "
        "the asset lists."
    )
    return [Text(words), Chart("The loss curve", across, chance_axis("Chance of a greater loss"), series)]


def _by_kind(summary: Summary) -> Table | None:
    def cells(label: str, part: Summary) -> list[str]:
        held, loss = part["assets"], part["loss"]
        value = amount(held["value"] if held["assessed"] else None)
        share = share_of(loss["expected"], held["value"])
        return [
            label,
            f"{held['assessed']:,} of {held['read']:,}",
            value,
            amount(loss["expected"]),
            share,
            range_of(loss),
        ]

    if len(summary["by_kind"]) < 2 or summary["loss"]["expected"] is None:
        return None
    rows = [cells(assets.kind_label(kind), part) for kind, part in summary["by_kind"].items()]
    headings = ["Kind", "Assessed", "Value", "Expected loss", "Share of value", "Likely range"]
    return Table("By kind of asset", headings, [*rows, cells("All", summary)], has_total=True)


def _drivers(result: ScenarioResult) -> list[Bars | None]:
    if (buildings := result.layers.get("buildings")) is None:
        return []
    loss, uses = result.summary["by_kind"]["building"]["loss"], {}
    if "occupancy" in buildings:
        losses = buildings["loss_mean"].groupby(buildings["occupancy"]).sum()
        uses = {label: losses[losses.index.astype(str).str.startswith(code)].sum() for code, label in _USES.items()}
    parts = {_PARTS[name]: part for name, part in loss["by_part"].items()}
    return [
        assets.by_construction(result, "loss_mean"),
        split("Buildings, by use", uses, loss["expected"]),
        split("Buildings, by what is damaged", parts, loss["expected"]),
    ]


def _damage(result: ScenarioResult) -> Table | None:
    rows = [
        [assets.kind_label(name[:-1]), *(about(layer[field].sum(min_count=1)) for field in STATE_FIELDS)]
        for name, layer in assets.asset_layers(result).items()
    ]
    headings = ["Kind", "No damage", *map(str.capitalize, STATES)]
    return Table("The expected number in each state", headings, rows) if result.summary["assets"]["assessed"] else None
