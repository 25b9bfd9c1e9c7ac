"""The library file: versioned JSON that holds the fitted surfaces of every class."""

from functools import cache
from pathlib import Path
from typing import Final, Literal, get_args

from pydantic import Field

from regionfrag.assets.building.physical.classes import building_classes
from regionfrag.errors import InputError, bad_input, suggestion
from regionfrag.files.versioned import read_versioned_json
from regionfrag.metamodel.file import Fit, PolynomialFit
from regionfrag.metamodel.storage import restored_surface
from regionfrag.settings import Settings

LIBRARY_FORMAT: Final = 1
SHIPPED = Path(__file__).with_name("library.json")

ResponseName = Literal["drift_pct", "acceleration_g", "mean_drift_pct", "mean_acceleration_g"]
RESPONSES: tuple[ResponseName, ...] = get_args(ResponseName)

_REBUILD = "Make it again with `regionfrag library build`."


class Errors(Settings):
    """Root-mean-square errors in the chance of passing a structural limit, against direct time histories."""

    all_known: float = Field(description="Of the surfaces, told every factor of each building.")
    inventory_known: float = Field(description="Told only stories, height, design level and soft story.")
    class_curve: float = Field(description="Of the best single curve for the class and design level.")
    bias: float = Field(description="The mean error with every factor known; positive overstates damage.")
    fittings: float = Field(description="As all_known, for the limits of partitions and cladding.")
    equipment: float = Field(description="As all_known, for the limits of equipment and contents.")
    rare: float | None = Field(None, description="Predicted over direct, summed where their mean is under 0.15.")


class ClassFit(Settings):
    """Surfaces for a building whose strength is 1 g."""

    drift_pct: Fit = Field(description="The peak of any story.")
    acceleration_g: Fit = Field(description="The peak of any floor.")
    mean_drift_pct: Fit = Field(description="The mean of the stories' peaks.")
    mean_acceleration_g: Fit = Field(description="The mean of the floors' peaks, from the ground to the roof.")
    collapse: PolynomialFit | None = Field(None, description="Log-odds; none if no analysis collapsed.")
    loo_r2: float = Field(description="Leave-one-out, of the mean of ln drift.")
    errors: Errors | None = Field(None, description="On fresh buildings, under the records of the fit.")


class LibraryFile(Settings):
    """What `regionfrag library build` writes."""

    format: Literal[1]
    source: str
    classes: dict[str, ClassFit]


def read_library(path: Path | None = None) -> LibraryFile:
    """The library that ships, with the classes of the user's own file, if any, in place of its own."""
    shipped = _shipped()
    if path is None:
        return shipped
    own = _read(path)
    for name, fit in own.classes.items():
        _check_surfaces(path, name, fit)
    source = own.source
    if len(own.classes) < len(shipped.classes):
        source = f"For {', '.join(own.classes)}: {own.source} For the rest: {shipped.source}"
    return own.model_copy(update={"source": source, "classes": shipped.classes | own.classes})


@cache
def _shipped() -> LibraryFile:
    return _read(SHIPPED)


def _check_surfaces(path: Path, name: str, fit: ClassFit) -> None:
    factors, duals = building_classes()[name].factors, [getattr(fit, response) for response in RESPONSES]
    try:
        if any(len(dual.means) != 1 or dual.std is None for dual in duals):
            raise ValueError("each response needs one mean surface and a deviation")
        for surface in filter(None, (fit.collapse, *(one for dual in duals for one in (dual.means[0], dual.std)))):
            if not isinstance(surface, PolynomialFit) or not {"1", "demand"} <= set(surface.coefficients):
                raise ValueError("a surface lacks its constant or its demand term")
            restored_surface(surface, factors)
    except ValueError as error:
        raise bad_input(path, f"class {name}: {error}", _REBUILD) from None


def _read(path: Path) -> LibraryFile:
    content = read_versioned_json(path, LIBRARY_FORMAT, "a building library", "regionfrag library build")
    try:
        library = LibraryFile.checked(content, path)
    except InputError as error:  # nobody mends such a file by hand, so its first fault is enough
        raise bad_input(path, error.problems[0].message, _REBUILD) from None
    if unknown := [name for name in library.classes if name not in building_classes()]:
        raise bad_input(path, f"unknown class {unknown[0]!r}", suggestion(unknown[0], building_classes()))
    return library
