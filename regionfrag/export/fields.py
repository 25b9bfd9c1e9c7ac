"""The fields of a result layer. Every name fits a shapefile's ten characters."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class ResultField:
    """One column of the results, as GIS files, maps and the schema describe it."""

    name: str
    label: str
    unit: str = ""
    is_text: bool = False

    @property
    def title(self) -> str:
        """The label, with the unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label


MONEY = "the inventory's currency"

STATE_FIELDS = ("p_none", "p_slight", "p_moderate", "p_extens", "p_complete")

CASUALTY_FIELDS = (
    ResultField("occupants", "Occupants", "people"),
    ResultField("cas_sev1", "Expected casualties, severity 1: first aid", "people"),
    ResultField("cas_sev2", "Expected casualties, severity 2: hospital care", "people"),
    ResultField("cas_sev3", "Expected casualties, severity 3: life-threatening", "people"),
    ResultField("cas_sev4", "Expected casualties, severity 4: killed", "people"),
)
COMMON_FIELDS = (
    ResultField("asset_id", "Asset", is_text=True),
    ResultField("status", "Status: ok, or why there is no result", is_text=True),
    ResultField("flags", "What was assumed or extrapolated", is_text=True),
    ResultField("model", "Fragility model", is_text=True),
    ResultField("im", "Median intensity", "g; m/s for PGV and gusts; m for depth"),
    ResultField("im_type", "Intensity measure", is_text=True),
    ResultField("im_sigma", "Standard deviation of ln intensity"),
    ResultField("value", "Replacement value, with contents", MONEY),
    ResultField("value_cont", "Value of contents", MONEY),
    ResultField("p_none", "Chance of no damage"),
    ResultField("p_slight", "Chance of slight damage"),
    ResultField("p_moderate", "Chance of moderate damage"),
    ResultField("p_extens", "Chance of extensive damage"),
    ResultField("p_complete", "Chance of complete damage"),
    ResultField("damage", "Median damage state", is_text=True),
    ResultField("loss_mean", "Mean loss", MONEY),
    ResultField("loss_ratio", "Mean loss / value"),
    ResultField("loss_str", "Mean structural loss", MONEY),
    ResultField("loss_nstr", "Mean non-structural loss", MONEY),
    ResultField("loss_cont", "Mean loss of contents", MONEY),
    ResultField("down_days", "Mean downtime", "days"),
)
RESULT_FIELDS = (
    *COMMON_FIELDS,
    # The rest appear only in the layers that they apply to.
    ResultField("zone_id", "Zone", is_text=True),
    ResultField("vs30", "Vs30", "m/s"),
    ResultField("occupancy", "Hazus occupancy", is_text=True),
    ResultField("stories", "Stories"),
    ResultField("floor_m", "Height of the first floor", "m"),
    ResultField("spans", "Main spans"),
    ResultField("height_m", "Height", "m"),
    ResultField("length_m", "Length", "m"),
    ResultField("settle_m", "Crest settlement at the median intensity", "m"),
    ResultField("settle_pct", "That settlement over the height", "%"),
    ResultField("settle_ds5", "Settlement by the published surface", "m"),
    ResultField("settle_emp", "Settlement by the empirical relation", "m"),
    ResultField("settle_avg", "Mean settlement at the median intensity", "m"),
    ResultField("settle_sd", "Its standard deviation, from water, soil and model error", "m"),
    ResultField("freebrd_m", "Freeboard", "m"),
    ResultField("hazard_cls", "Hazard class: what a failure would do", is_text=True),
    ResultField("insp_rank", "Order of inspection"),
    ResultField("system_id", "Levee system", is_text=True),
    ResultField("water", "Water height over the embankment's height"),
    ResultField("fs_river", "Riverside factor of safety"),
    ResultField("fs_land", "Landside factor of safety"),
    ResultField("yield_g", "Yield acceleration: of a levee's weaker face, or of piers", "g"),
    ResultField("period_s", "Period", "s"),
    ResultField("slide_m", "Sliding at the median intensity", "m"),
    ResultField("p_overtop", "Chance of overtopping"),
    ResultField("p_unshaken", "Chance of failing with no earthquake"),
    ResultField("road_id", "The roads that it carries", is_text=True),
    ResultField("delay_h", "Expected drivers' delay that it causes", "vehicle-hours"),
    ResultField("stranded", "Expected trips that it leaves with no route"),
    ResultField("delay_cost", "Expected cost of both", MONEY),
    ResultField("delay_rank", "Rank by that cost"),
    ResultField("base_loss", "Mean loss without the what-if's changes", MONEY),
    ResultField("base_p_cmp", "Chance of complete damage without them"),
    *CASUALTY_FIELDS,
)

SYSTEMS_LAYER = "levee_systems"
SYSTEM_FIELDS = (
    ResultField("system_id", "Levee system", is_text=True),
    ResultField("status", "Status: ok, partial or not_assessed", is_text=True),
    ResultField("length_m", "Length assessed", "m"),
    ResultField("skipped_m", "Length not assessed", "m"),
    ResultField("p_fail", "Chance of failing anywhere"),
    ResultField("p_fail_se", "Its standard error"),
    ResultField("p_unshaken", "Chance of failing anywhere with no earthquake"),
    ResultField("n_behind", "Buildings of the inventory behind it"),
    ResultField("val_behind", "Their value, with contents", MONEY),
    ResultField("val_stated", "Property value stated by the leveed-area file", "that file's currency"),
)

ACCESS_FIELDS = (
    ResultField("p_cutoff", "Chance of being cut off"),
    ResultField("cut_days", "Mean time cut off", "days"),
)
ROADS_LAYER = "roads"
ROAD_FIELDS = (
    ResultField("asset_id", "Road", is_text=True),
    ResultField("status", "Status: ok, or why there is no result", is_text=True),
    ResultField("flags", "What was assumed", is_text=True),
    ResultField("n_bridges", "Bridges"),
    ResultField("p_closed", "Chance of closure"),
    ResultField("p_reduced", "Chance of being open with less capacity"),
    ResultField("cap_left", "Mean share of capacity left"),
    ResultField("down_days", "Mean time closed or reduced", "days"),
    ResultField("flow", "Flow on the intact network", "vehicles an hour"),
    ResultField("flow_chg", "Mean change in flow on the first day", "vehicles an hour"),
    *ACCESS_FIELDS,
)

ZONES_LAYER = "zones"
ZONE_QUANTILE_FIELDS = ("loss_q05", "loss_q50", "loss_q95")
_ZONE_CONTENTS = (
    ResultField("zone_id", "Zone", is_text=True),
    ResultField("status", "Status: ok, not_assessed or no_assets", is_text=True),
    ResultField("n_assets", "Assets"),
    ResultField("n_assessed", "Assets assessed"),
    ResultField("n_skipped", "Assets not assessed"),
    ResultField("value", "Value of the assessed assets, with contents", MONEY),
    ResultField("value_skip", "Known value of the assets not assessed", MONEY),
)
COMMON_ZONE_FIELDS = (
    *_ZONE_CONTENTS,
    ResultField("loss_mean", "Mean loss", MONEY),
    ResultField("loss_ratio", "Mean loss / value"),
    ResultField("loss_std", "Standard deviation of loss", MONEY),
    ResultField("loss_q05", "5 % quantile of loss", MONEY),
    ResultField("loss_q50", "Median loss", MONEY),
    ResultField("loss_q95", "95 % quantile of loss", MONEY),
)
ZONE_FIELDS = (
    *COMMON_ZONE_FIELDS,
    # The rest appear only where the inventory has occupants, or the region a network.
    *CASUALTY_FIELDS,
    ResultField("n_no_cas", "Buildings left out of the casualties"),
    *ACCESS_FIELDS,
)

PERIL_FIELDS = {"earthquake": "aal_quake", "hurricane": "aal_wind", "flood": "aal_flood"}
_ANNUAL = (
    ResultField("aal", "Average annual loss", MONEY),
    ResultField("aal_ratio", "Average annual loss / value"),
    ResultField("life_cost", "Mean present value of a life's losses", MONEY),
)
_BY_PERIL = tuple(ResultField(name, f"Annual loss from {peril}s", MONEY) for peril, name in PERIL_FIELDS.items())


def _named(fields: tuple[ResultField, ...], *names: str) -> tuple[ResultField, ...]:
    return tuple(field for field in fields if field.name in names)


COMMON_LIFE_FIELDS = (
    *_named(RESULT_FIELDS, "asset_id", "status", "flags", "model", "value", "value_cont"),
    *_ANNUAL,
    *(replace(field, label=f"{field.label}, at worst, in a life") for field in _named(RESULT_FIELDS, *STATE_FIELDS)),
    ResultField("damage", "Median of a life's worst state", is_text=True),
    ResultField("down_days", "Mean downtime in a life", "days"),
)
LIFE_FIELDS = (
    *COMMON_LIFE_FIELDS,
    *_BY_PERIL,
    ResultField("delay_aal", "Annual cost of the drivers' delay that it causes", MONEY),
    *_named(RESULT_FIELDS, "zone_id", "vs30"),
)
LIFE_ZONE_FIELDS = (*_ZONE_CONTENTS, *_ANNUAL, *_BY_PERIL)

COMMON_RETROFIT_FIELDS = (
    *_named(RESULT_FIELDS, "asset_id", "status", "flags"),
    ResultField("option", "Option", is_text=True),
    ResultField("chosen", "In the plan", is_text=True),
    *_named(RESULT_FIELDS, "value"),
    ResultField("opt_cost", "Cost of the option", MONEY),
    ResultField("benefit", "Mean present value of the loss and delay avoided", MONEY),
    ResultField("bcr", "Benefit / cost"),
    ResultField("aal", "Average annual loss without it", MONEY),
    ResultField("aal_saved", "Average annual loss avoided", MONEY),
    ResultField("tail_saved", "Part in the fall of the region's tail loss", MONEY),
    ResultField("days_saved", "Mean downtime avoided in a life", "days"),
)
RETROFIT_FIELDS = (
    *COMMON_RETROFIT_FIELDS,
    ResultField("delay_ben", "The part of the benefit that is drivers' delay", MONEY),
    ResultField("delay_se", "Its standard error", MONEY),
    *_named(RESULT_FIELDS, "zone_id"),
)
