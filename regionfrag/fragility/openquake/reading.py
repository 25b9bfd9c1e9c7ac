"""From an OpenQuake fragility model, and the files beside it, to curves by class."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import Field

from regionfrag.errors import Problem, bad_input, listed, suggestion
from regionfrag.files.nrml import nrml_kind, read_nrml
from regionfrag.fragility.curve_file import STATE_NAMES
from regionfrag.fragility.openquake.functions import Function, read_functions
from regionfrag.fragility.openquake.tables import job_files, read_consequences, read_mapping
from regionfrag.fragility.openquake.tabulation import Mixture, OpenQuakeCurves
from regionfrag.settings import Settings
from regionfrag.states import ASSUMED_LOSS_RATIOS, STATES, State, StateShares

_FRAGILITY = "fragilityModel"
_HERE = "under [fragility.openquake] in a region file"
# Not ds1 and its like: the third of three states is hardly the third of four.
_STATE_WORDS = {word: state for word, state in STATE_NAMES.items() if word.isalpha()} | {"extreme": "extensive"}


class OpenQuakeSettings(Settings):
    """What an OpenQuake fragility model leaves to other files. These take the place of a job.ini's."""

    taxonomy_mapping: str | None = Field(None, description="A table of taxonomy,risk_id and optionally weight.")
    consequences: str | None = Field(None, description="A table of risk_id and a loss ratio for each limit state.")
    loss_ratios: StateShares | None = Field(
        None, description=f"For classes without consequences. Assumption, if unset: {list(ASSUMED_LOSS_RATIOS)}."
    )
    states: dict[State, str] = Field({}, description="Our state = the model's limit state. The others are left out.")


def is_openquake(path: Path) -> bool:
    """Whether a file is NRML or a job file."""
    return path.suffix.lower() == ".ini" or nrml_kind(path) is not None


def read_openquake(path: Path, settings: OpenQuakeSettings, locate: Callable[[str], Path]) -> OpenQuakeCurves:
    """Read a fragility model, or the one that a job file names. `locate` finds the files of the settings."""
    files = _files(path, settings, locate)
    path = files["model"][0]
    model = read_nrml(path, _FRAGILITY)
    limits = model.findtext("limitStates", "").lower().replace(",", " ").split()
    loss_type = model.get("lossCategory", "structural")
    if not limits or len(set(limits)) < len(limits):
        raise bad_input(path, "<limitStates> is empty or repeats a name", "List each limit state once.")
    functions, problems = read_functions(model, limits, path)
    if loss_type != "structural":
        message = f"it is for {loss_type} loss, and is applied to each asset's whole value"
        problems.append(Problem(str(path), message, "Give only that part as the value, or use the structural model."))
    states = _states(limits, settings.states, path, problems)
    names, mixtures = _classes(functions, files["taxonomy_mapping"], loss_type, problems)
    given = pd.DataFrame(columns=list(states.values()), dtype=float)
    for file in files["consequences"]:
        ratios, found = read_consequences(file, list(states.values()), loss_type)
        given = given.combine_first(ratios)[given.columns]
        problems += found
    ratios = _loss_ratios(mixtures, given.set_axis(list(states), axis="columns"), path)
    if (lacking := ratios.isna().all(axis="columns")).any() and settings.loss_ratios is None:
        message = f"it has no loss ratios for {listed(names[lacking].tolist(), 5)}"
        remedy = f"{list(ASSUMED_LOSS_RATIOS)} are assumed. Give `consequences` or `loss_ratios` {_HERE}."
        problems.append(Problem(str(path), message, remedy))
    ratios.loc[lacking] = settings.loss_ratios or ASSUMED_LOSS_RATIOS
    return OpenQuakeCurves(
        str(path),
        next(iter(mixtures.values()))[0][1].im_type,
        names,
        ratios.fillna(0.0),
        ratios * np.nan,
        tuple(problems),
        mixtures,
        {state: limits.index(limit) for state, limit in states.items()},
        tuple(file for own in files.values() for file in own),
    )


def _files(path: Path, settings: OpenQuakeSettings, locate: Callable[[str], Path]) -> dict[str, list[Path]]:
    if (kind := nrml_kind(path)) not in (None, _FRAGILITY):
        raise bad_input(path, f"an OpenQuake {kind} is not read as curves", f"Use a {_FRAGILITY}.")
    files = {"model": [path], "taxonomy_mapping": [], "consequences": []} if kind else job_files(path)
    return files | {role: [locate(name)] for role in files if (name := getattr(settings, role, None))}


def _states(limits: list[str], chosen: Mapping[State, str], path: Path, problems: list[Problem]) -> dict[str, str]:
    """The limit state of each of our states that has one: as the user says, by order if there are four, or by name."""
    by_name = {_STATE_WORDS.get(limit): limit for limit in limits}
    if not chosen and (None in by_name or len(by_name) < len(limits)):
        if _fit_by_order(limits):
            return dict(zip(STATES, limits, strict=True))
        remedy = f'Match them {_HERE}: states = {{ slight = "{limits[0]}", complete = "{limits[-1]}" }}, and so on.'
        raise bad_input(path, f"its limit states ({listed(limits)}) do not fit {listed(STATES)}", remedy)
    states = {str(state): name.lower() for state in STATES if (name := (chosen or by_name).get(state))}
    for name in states.values():
        if name not in limits:
            raise bad_input(path, f"it has no limit state {name!r}", suggestion(name, limits))
    if (np.diff([limits.index(name) for name in states.values()]) <= 0).any():
        raise bad_input(path, f"the states ({listed(list(states.values()))}) are out of order", "Begin with the least.")
    if lacking := [state for state in STATES if state not in states]:
        problems.append(Problem(str(path), f"it has no state {listed(lacking)}", "Such a state is never reached."))
    return states


def _fit_by_order(limits: list[str]) -> bool:
    """Whether they are four, and none has the name of a state other than the one that it would become."""
    return len(limits) == len(STATES) and all(
        _STATE_WORDS.get(limit, state) == state for limit, state in zip(limits, STATES, strict=True)
    )


def _classes(
    functions: Mapping[str, Function | None], mapping_files: list[Path], loss_type: str, problems: list[Problem]
) -> tuple[pd.Series, dict[str, Mixture]]:
    """Names and weighted functions, by class in lower case. A taxonomy that is not mapped is a function's id."""
    names = {key: function.name for key, function in functions.items() if function}
    mixtures: dict[str, Mixture] = {key: [(1.0, function)] for key, function in functions.items() if function}
    for path in mapping_files:
        rows, found = read_mapping(path, list(functions), loss_type)
        left_out = []
        for key, own in rows.groupby("key"):
            names[key] = own["taxonomy"].iloc[0]
            weights = own["weight"] / own["weight"].sum()
            parts = [(w, one) for w, name in zip(weights, own["function"], strict=True) if (one := functions[name])]
            mixtures[key] = parts
            if len(parts) < len(own) or len({one.im_type for _, one in parts}) > 1:
                left_out.append(names.pop(key))
                del mixtures[key]
        message = f"the functions of {listed(left_out)} do not share one usable measure"
        if not mixtures:
            raise bad_input(path, message, "Map each taxonomy to functions of one measure.")
        problems += found
        if left_out:
            problems.append(Problem(str(path), message, "They are left out."))
    return pd.Series({key: names[key] for key in mixtures}, dtype="str"), mixtures


def _loss_ratios(mixtures: Mapping[str, Mixture], given: pd.DataFrame, path: Path) -> pd.DataFrame:
    """A class's own row, or else that of its functions; missing where there is neither."""
    by_name = dict(zip(given.index, map(tuple, given.to_numpy()), strict=True))
    rows = {}
    for key, mixture in mixtures.items():
        found = {by_name[key]} if key in by_name else {by_name.get(one.name.lower()) for _, one in mixture}
        if len(found) > 1:
            message = f"{key!r} is mapped to functions whose loss ratios differ"
            raise bad_input(path, message, "Give that taxonomy a row of its own among the consequences.")
        rows[key] = found.pop() or (np.nan,) * len(given.columns)
    return pd.DataFrame(list(rows.values()), list(rows), given.columns, dtype=float).reindex(columns=STATES)
