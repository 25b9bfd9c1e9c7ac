"""Regional risk from earthquakes, hurricanes and floods, for buildings, bridges, dams and levees, asset by asset."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from regionfrag._version import __version__
from regionfrag.errors import InputError, InputWarning, Problem

if TYPE_CHECKING:
    from regionfrag.hazard import Rupture, read_hazard
    from regionfrag.inventory import read_inventory
    from regionfrag.workflow.api.assessing import assess
    from regionfrag.workflow.api.checking import CheckResult, check
    from regionfrag.workflow.api.running import retrofit, run
    from regionfrag.workflow.api.what_ifs import what_if
    from regionfrag.workflow.fitting.curves import FittedCurves, fit
    from regionfrag.workflow.outputs.exporting import export_results
    from regionfrag.workflow.outputs.reading import read_results
    from regionfrag.workflow.outputs.results import LifetimeResult, Results, RetrofitResult, ScenarioResult

__all__ = [
    "CheckResult",
    "FittedCurves",
    "InputError",
    "InputWarning",
    "LifetimeResult",
    "Problem",
    "Results",
    "RetrofitResult",
    "Rupture",
    "ScenarioResult",
    "__version__",
    "assess",
    "check",
    "export_results",
    "fit",
    "read_hazard",
    "read_inventory",
    "read_results",
    "retrofit",
    "run",
    "what_if",
]

# Imported on first use, so that `regionfrag --help` does not wait for the scientific stack.
_HOMES = {
    "CheckResult": "workflow.api.checking",
    "FittedCurves": "workflow.fitting.curves",
    "LifetimeResult": "workflow.outputs.results",
    "Results": "workflow.outputs.results",
    "RetrofitResult": "workflow.outputs.results",
    "Rupture": "hazard",
    "ScenarioResult": "workflow.outputs.results",
    "assess": "workflow.api.assessing",
    "check": "workflow.api.checking",
    "export_results": "workflow.outputs.exporting",
    "fit": "workflow.fitting.curves",
    "read_hazard": "hazard",
    "read_inventory": "inventory",
    "read_results": "workflow.outputs.reading",
    "retrofit": "workflow.api.running",
    "run": "workflow.api.running",
    "what_if": "workflow.api.what_ifs",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'regionfrag' has no attribute {name!r}")
    return getattr(import_module(f"regionfrag.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
