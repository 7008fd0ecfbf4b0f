"""What each kind of result can do. A method registers itself here, so that no caller imports it."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

import pandas as pd
import xarray as xr

from .errors import DataError
from .types import Array


class Replicate(NamedTuple):
    """One refit to resampled data.

    ``values`` holds each variable in the shape that it has in the fit, NaN where it is unknown.
    A ``flaw``, such as ``"degenerate"`` or ``"not converged"``, asks for another draw.

    A draw from a `Resampling.world` may propose better ``tuning`` for that world, such as a level
    of noise. The bootstrap itself notes the ``world``.
    """

    values: dict[str, Array]
    diagnostics: dict[str, float]
    flaw: str = ""
    tuning: Mapping[str, float] = {}
    world: Mapping[str, Any] = {}


class Resampling(NamedTuple):
    """How to bootstrap a fit.

    ``refit(rows, seed)`` fits the units at the positions `rows`, which are drawn from
    ``range(size)``. It must pickle. The first of ``points`` is aligned with the fit, and the others
    move with it. ``slopes`` turn and stretch with them but do not shift, and ``others`` stay as
    they are. Where the model's distances would not survive a rotation, ``align="axes"`` allows only
    swapping and reflecting dimensions; ``weights``, one for each dimension, are then swapped with
    them. ``align="none"`` is for a frame that the data fix. Standard errors are taken ``about`` the
    replicates' mean, or about the fit's estimate as in Poole (1997, note 10). The default regions
    take the replicates' offset from the fit for a bias, except for the variables in ``unbiased``.

    ``refit`` is the papers' recipe. Where a model has a ``refined`` one, which may be quicker or
    mend a flawed draw, `bootstrap` uses that by default; it may also be a whole other `Resampling`.
    ``threads`` says that a refit spends its time in kernels, so that several cores are worth using
    unasked. A parametric bootstrap ignores the rows and uses the seed; its units are
    ``drawn="from the model"``. Where a refit is so quick that calling it is most of its cost,
    ``batch`` refits a list of draws at once, and gives None for those that it leaves to the others.

    A model that draws data anew gives the ``world`` that the fit describes: those of its variables
    that the draw is made from, and any numbers that tune it. It is then called as
    ``refit(world, rows, seed)``, with other worlds that could have led to the same fit. Its
    ``rival`` is a plan that assumes no model, and is used instead if it shows larger errors.

    A spread that is judged from few units is itself uncertain, and the regions allow for that.
    Where each point of a variable rests on only some of the units, ``freedom`` holds by that
    variable's name how many, less the point's parameters, along its first dimension.
    """

    unit: str
    size: int
    refit: Callable[..., Replicate]
    points: tuple[str, ...] = ()
    slopes: tuple[str, ...] = ()
    others: tuple[str, ...] = ()
    align: Literal["rotation", "axes", "none"] = "rotation"
    dilate: bool = True
    translate: bool = True
    weights: tuple[str, ...] = ()
    about: Literal["mean", "estimate"] = "mean"
    refined: "Callable[[Array, int], Replicate] | Resampling | None" = None
    threads: bool = False
    drawn: str = "with replacement"
    batch: Callable[[list[Array]], list[Replicate | None]] | None = None
    freedom: Mapping[str, Array] = {}
    world: Mapping[str, Any] = {}
    rival: "Resampling | None" = None
    unbiased: tuple[str, ...] = ()


class Model(NamedTuple):
    """A kind of result, with all that the other layers need to know about it.

    ``describe``, ``predict`` and ``resample`` are the code behind `summary`, `predict` and
    `bootstrap`. ``tables`` are the further layouts that ``tidy(columns=...)`` offers, and
    ``headline`` is a few words about the fit for the title of a map.

    ``figure`` and ``widget`` name the functions of `unfoldkit.plot` and `unfoldkit.widgets` that
    show the result best; they are names so that matplotlib loads only when it is needed.

    ``traits`` say what the result holds, such as ``"planes"``. A plot or a widget asks for a trait
    and never for a model's name, so it serves every model that has the trait.

    ``takes`` is the kind of data for which the command line offers the model, and ``default`` says
    that it is the first choice for that kind.

    ``own_rows`` lets a sparse result answer `tidy` itself, for those rows where it returns a table.
    """

    title: str
    describe: Callable[[xr.Dataset], dict[str, str]] | None = None
    predict: Callable[..., Any] | None = None
    resample: Callable[[xr.Dataset], Resampling] | None = None
    tables: Mapping[str, Callable[[xr.Dataset, list[str]], pd.DataFrame]] = {}
    headline: Callable[[xr.Dataset], str] | None = None
    figure: str = ""
    widget: str = ""
    traits: tuple[str, ...] = ()
    takes: str = ""
    default: bool = False
    own_rows: Callable[[xr.Dataset, list[str]], pd.DataFrame | None] | None = None


MODELS: dict[str, Model] = {}


def register(name: str, model: Model) -> None:
    """Make known the results whose ``attrs["model"]`` is `name`."""
    MODELS[name] = model


def offered(*kinds: str) -> list[str]:
    """Return the names of the models that take one of these kinds of data, defaults first."""
    names = [name for name, model in MODELS.items() if model.takes in kinds]
    return sorted(names, key=lambda name: (not MODELS[name].default, name))


def model_of(fit: object) -> Model:
    """Return what is registered for a result. Anything else gets a model that can do nothing."""
    name = fit.attrs.get("model") if isinstance(fit, xr.Dataset) else None
    return MODELS[name] if isinstance(name, str) and name in MODELS else Model("")


def check_model(fit: object, caller: str, suits: Callable[[Model], object]) -> Model:
    """Return the model of a result, or refuse it on behalf of `caller` and list those that suit."""
    if not suits(model := model_of(fit)):
        name = fit.attrs.get("model") if isinstance(fit, xr.Dataset) else None
        found = f"the result of {name}" if name else f"this {type(fit).__name__}"
        wanted = ", ".join(name for name, other in MODELS.items() if suits(other))
        raise DataError(f"{caller} takes the result of {wanted}; not {found}.")
    return model


def require(fit: object, caller: str, *traits: str) -> str:
    """Return the first of these traits that a result has, or refuse it on behalf of `caller`."""
    held = check_model(fit, caller, lambda model: set(traits) & set(model.traits)).traits
    return next(trait for trait in traits if trait in held)


def ability(fit: object, caller: str, field: str) -> Any:
    """Return one field of a result's `Model`, or refuse the result where that is empty."""
    return getattr(check_model(fit, caller, lambda model: getattr(model, field)), field)
