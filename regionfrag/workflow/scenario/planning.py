"""Each analysis of a region: a scenario or a what-if, with the assets and the shaking that it has."""

from dataclasses import dataclass, replace

from regionfrag.assets.floodwater import flood_depths, with_depths
from regionfrag.assets.levee.water import WATER_IGNORED, WaterLevel, with_water
from regionfrag.assets.portfolio import Portfolio
from regionfrag.errors import Checks, Problem, bad_input
from regionfrag.hazard import Hazard
from regionfrag.hazard.flood import FloodHazard
from regionfrag.hazard.measures import peril_of
from regionfrag.hazard.uniform import UniformShaking
from regionfrag.workflow.inputs import changing
from regionfrag.workflow.inputs.loading import Inputs
from regionfrag.workflow.inputs.zoning import place_assets
from regionfrag.workflow.region import Scenario, WhatIf


@dataclass(frozen=True)
class Analysis:
    """`inputs` hold only its own assets. A what-if's `base` is the same assets, unchanged, under its scenario."""

    scenario: Scenario
    inputs: Inputs
    hazard: Hazard
    what_if: WhatIf | None = None
    base: "Analysis | None" = None

    @property
    def name(self) -> str:
        """Also that of its folder of results."""
        return self.scenario.name

    @property
    def problems(self) -> list[Problem]:
        """Of its inputs and its hazard. A what-if's loss before also rests on the hazard of its scenario."""
        return [*self.inputs.problems, *self.hazard.problems, *(self.base.hazard.problems if self.base else ())]


def plan_analyses(inputs: Inputs, *, with_scenarios: bool = True) -> list[Analysis]:
    """The scenarios and then the what-ifs, or one `InputError` with all that is wrong."""
    checks, analyses = Checks(), []
    for scenario in inputs.region.scenario if with_scenarios else ():
        with checks.step():
            hazard = inputs.hazards[scenario.name]
            analyses.append(Analysis(scenario, _under(hazard, inputs, scenario.water), hazard))
    for what_if in inputs.region.what_if:
        with checks.step():
            analyses.append(_what_if(inputs, what_if))
    checks.finish(along_with=[problem for problem in inputs.problems if problem.rows])
    return analyses


def _what_if(inputs: Inputs, what_if: WhatIf) -> Analysis:
    scenario = inputs.region.scenario_of(what_if)
    hazard, chosen = inputs.hazards[scenario.name], changing.selected(what_if, inputs.portfolios, inputs.sources.path)
    has_levees = any(portfolio.inventory.kind == "levee" for portfolio in chosen)
    water = scenario.water if has_levees else None
    base = Analysis(scenario, _under(hazard, _with_portfolios(inputs, chosen), water), hazard)
    water = what_if.water or (None if what_if.sets_water else water)
    if what_if.pga_g is not None:
        hazard = UniformShaking(what_if.pga_g, hazard.magnitude, None)
    after = _under(hazard, _with_portfolios(inputs, [changing.changed(one, what_if) for one in chosen]), water)
    after = replace(after, problems=after.problems + _water_follows_height(what_if, after, water))
    return Analysis(scenario.model_copy(update={"name": what_if.name, "water": water}), after, hazard, what_if, base)


def _water_follows_height(what_if: WhatIf, after: Inputs, water: WaterLevel | None) -> tuple[Problem, ...]:
    """A warning where a higher levee would meet a higher river."""
    levees = after.portfolio("levee")
    if levees is None or not any(name.lower().startswith("height") for name in what_if.set):
        return ()
    has_depth = levees.assets["water_ratio"].isna() & levees.assets["water_depth_m"].notna()
    is_held = has_depth.all() if water is None else water.measure != "ratio"
    if is_held:
        return ()
    message = "the water is a share of the levee's height, so it moves with the crest"
    return (Problem(f"what-if {what_if.name}", message, "To hold the river where it is, give the water as a depth."),)


def _with_portfolios(inputs: Inputs, portfolios: list[Portfolio]) -> Inputs:
    zoning = inputs.zoning and place_assets(inputs.zoning.zones, portfolios, must_overlap=False)
    # The network needs every bridge, in the order in which they were joined to it.
    all_bridges, found = inputs.portfolio("bridge"), replace(inputs, portfolios=portfolios, zoning=zoning)
    bridges = found.portfolio("bridge")
    is_whole = bridges is not None and all_bridges is not None and len(bridges.assets) == len(all_bridges.assets)
    return found if is_whole else replace(found, network=None)


def _under(hazard: Hazard, inputs: Inputs, water: WaterLevel | None) -> Inputs:
    """With what the event attaches to the assets. The network is for earthquakes, unless bridges have other curves."""
    if hazard.peril == "earthquake":
        return _with_water(inputs, water)
    if water is not None:
        raise bad_input("[scenario.water]", f"it is for an earthquake, not a {hazard.peril}", "Remove it.")
    bridges = inputs.portfolio("bridge")
    if not (bridges and bridges.curve_file and peril_of(bridges.curve_file.im_type) == hazard.peril):
        inputs = replace(inputs, network=None)
    if not isinstance(hazard, FloodHazard):
        return inputs
    flood = hazard.flood
    depths = flood_depths(
        inputs.portfolios, flood, lambda name: hazard.paths[0] if name == flood.raster else inputs.sources.path(name)
    )
    return replace(inputs, portfolios=list(map(with_depths, inputs.portfolios, depths)))


def _with_water(inputs: Inputs, water: WaterLevel | None) -> Inputs:
    if water is None:
        return inputs
    if (levees := inputs.portfolio("levee")) is None:
        raise bad_input("[scenario.water]", "it is for levees, and there are none", "For dams, set water_ratio.")
    inventory = replace(levees.inventory, assets=levees.assets, marks=levees.marks, problems=())
    found = with_water(inventory, water, levees.kind.assumptions, inputs.sources.path)
    found.marks.flag(WATER_IGNORED, levees.on_own_curves)
    flooded = replace(levees, assets=found.assets, marks=found.marks)
    portfolios = [flooded if portfolio is levees else portfolio for portfolio in inputs.portfolios]
    return replace(inputs, portfolios=portfolios, problems=inputs.problems + found.problems)
