"""The part of a form that chooses each kind's earthquake model."""

from __future__ import annotations

from . import form

_MODELS = {
    "building": {"Each building's own curves": "metamodel", "Hazus classes": "hazus"},
    "bridge": {"Hazus classes": "hazus", "Northridge curves": "northridge", "Piers and deck": "metamodel"},
    "dam": {"Each by its height": "combined", "Published surface (DS-5)": "ds5", "Case histories": "empirical"},
    "levee": {"Slope stability": "slope", "Published surfaces (DS-5)": "ds5"},
}
KINDS = tuple(_MODELS)


def row(kind: str) -> form.Row:
    """The list of a kind's models."""
    return form.choice(_name(kind), f"{kind.capitalize()}s: earthquake model", _MODELS[kind])


def fragility(answers: form.Answers, *kinds: str) -> dict[str, str]:
    """The chosen models, as the [fragility] of a region file."""
    return {f"{kind}s": answers.choice(_name(kind), _MODELS[kind]) for kind in kinds}


def _name(kind: str) -> str:
    return f"{kind.upper()}S_MODEL"
