"""Choose a model, or the number of dimensions, by predicting votes that the fit did not see."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import xarray as xr

from .._core.errors import DataError, check_choice, check_share, check_whole, name_some
from .._core.predict import predict
from .._core.registry import MODELS, Model, register
from .._core.summary import describe_data
from .._core.types import Array, Table
from .._core.version import __version__
from .._core.work import Work
from .._planes.methods import MAX_DIMENSIONS
from .._planes.space import to_sign
from .._probabilistic import item_response, nominate
from .._rollcalls.filters import apply_filters, choose_min_votes
from ..classification._calls.optimal import optimal_classification
from ..data._labelling.votes import as_votes

FITS: dict[str, Callable[..., xr.Dataset]] = {
    "optimal_classification": optimal_classification,
    "nominate": nominate,
    "item_response": item_response,
}


def cross_validate(
    votes: Table,
    n_dims: int | Iterable[int] = (1, 2, 3),
    folds: int = 5,
    *,
    models: str | Iterable[str] = ("optimal_classification",),
    method: str = "refined",
    min_minority: float = 0.025,
    min_votes: int | None = None,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Hide some votes, fit the rest, and count how many hidden votes are predicted.

    Another dimension always classifies more of the votes that it was fitted to. It predicts
    hidden votes better only if it is real.

    Parameters
    ----------
    votes : DataArray, DataFrame or array
        Legislators by roll calls: 1 yea, 0 nay, NaN anything else.
    n_dims : int or list of int, default (1, 2, 3)
        The numbers of dimensions to compare. All get the same folds.
    folds : int, default 5
        Each legislator's votes are dealt at random into this many folds, and each fold is hidden
        once.
    models : str or list of str, default ("optimal_classification",)
        Any of ``"optimal_classification"``, ``"nominate"`` and ``"item_response"``. All are scored
        on the same hidden votes.
    method, min_minority, min_votes, seed, progress
        As in `optimal_classification`. The filters apply once, before any vote is hidden. Where
        the visible votes on a roll call are unanimous, their side is predicted. Only optimal
        classification has a `method`.
    n_jobs : int, optional
        Fits to run at a time; -1 for all cores. It does not change the result.

    Returns
    -------
    xarray.Dataset
        For each of ``n_dims``: the held-out ``percent_correct`` and ``errors``,
        ``fold_percent_correct``, and ``training_percent_correct``. Also ``choices``, ``vote``,
        ``held_out`` (each vote's fold, or 0), and ``majority_percent_correct``, from predicting
        each roll call's visible majority. With several `models`, the scores also have a ``model``
        dimension.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> votes = uk.simulate.votes(60, 200, n_dims=2, noise=0.1).vote
    >>> int(uk.cross_validate(votes).percent_correct.idxmax())
    2
    >>> uk.cross_validate(votes, 2, models=["nominate", "item_response"]).errors.dims
    ('model', 'n_dims')
    """
    listed = n_dims if isinstance(n_dims, Iterable) else [n_dims]
    dims = list(dict.fromkeys(check_whole("n_dims", n, 1, MAX_DIMENSIONS) for n in listed))
    if not dims:
        raise DataError("n_dims is empty. List the numbers of dimensions to compare.")
    one = isinstance(models, str) or not isinstance(models, Iterable)
    chosen: list[Any] = [models] if one else list(models)
    if not chosen:
        raise DataError(f"models is empty. List some of {name_some(FITS)}.")
    for name in chosen:
        check_choice("models", name, list(FITS))
    chosen = list(dict.fromkeys(chosen))
    check_choice("method", method, ("refined", "paper"))
    if method == "paper" and "optimal_classification" not in chosen:
        raise DataError(
            f"method='paper' is a way to fit optimal_classification, and {name_some(chosen)} has "
            "no such way. Leave method out, or add that model to models."
        )
    settings = {
        "min_minority": check_share("min_minority", min_minority, 0.5),
        "seed": check_whole("seed", seed, 0),
    }
    votes = as_votes(votes)
    settings["min_votes"] = min_votes = choose_min_votes(min_votes, votes)
    sign = to_sign(votes.values)
    dropped = apply_filters(sign, min_minority, min_votes)
    counted = (sign != 0) & dropped.rows[:, None] & dropped.columns
    fold_of = _deal(counted, check_whole("folds", folds, 2, counted.sum()), seed)
    names = {dim: votes[dim].values for dim in votes.dims}

    def majority(fold: int) -> Array:
        return (sign * (counted & (fold_of != fold))).sum(axis=0) > 0

    def count_wrong(predicted: Array, fold: int) -> int:
        return int(((predicted != votes.values) & (fold_of == fold)).sum())

    def run(task: tuple[str, int, int]) -> tuple[int, float]:
        name, size, fold = task
        visible = np.where(counted & (fold_of != fold), votes.values, np.nan)
        options = {"method": method} if name == "optimal_classification" else {}
        fit = FITS[name](
            xr.DataArray(visible, names, votes.dims),
            size,
            min_minority=0,
            min_votes=1,
            seed=seed,
            progress=False,
            **options,
        )
        predicted = predict(fit).values
        predicted = np.where(np.isnan(predicted), majority(fold), predicted)
        return count_wrong(predicted, fold), float(fit["percent_correct"])

    numbers = range(1, folds + 1)
    with Work("cross-validation", n_jobs, progress) as work:
        tasks = list(itertools.product(chosen, dims, numbers))
        work.stage("fitting", len(tasks))
        scores = work.map(run, tasks, count=True)
    errors, training = np.array(scores).T.reshape(2, len(chosen), len(dims), folds)
    sizes = np.bincount(fold_of.ravel())[1:]
    by_majority = sum(count_wrong(majority(fold), fold) for fold in numbers)
    each = "model", "n_dims"
    result = xr.Dataset(
        {
            "percent_correct": (each, 100 * (1 - errors.sum(axis=-1) / sizes.sum())),
            "errors": (each, errors.sum(axis=-1).astype(int)),
            "choices": sizes.sum(),
            "fold_percent_correct": ((*each, "fold"), 100 * (1 - errors / sizes)),
            "training_percent_correct": (each, training.mean(axis=-1)),
            "majority_percent_correct": 100 * (1 - by_majority / sizes.sum()),
            "vote": (votes.dims, votes.values, votes.attrs),
            "held_out": (votes.dims, fold_of),
        },
        coords={**names, "model": chosen, "n_dims": dims, "fold": list(numbers)},
        attrs={
            "model": "cross_validate",
            "models": " ".join(chosen),
            "method": method,
            **settings,
            "unfoldkit_version": __version__,
        },
    )
    return result if len(chosen) > 1 else result.squeeze("model", drop=True)


def _deal(counted: Array, folds: int, seed: int) -> Array:
    """Give each vote a fold from 1, sharing every legislator's votes out evenly."""
    rows, columns = np.nonzero(counted)
    order = np.lexsort((np.random.default_rng(seed).random(len(rows)), rows))
    fold_of = np.zeros(counted.shape, np.int32)
    fold_of[rows[order], columns[order]] = np.arange(len(rows)) % folds + 1
    return fold_of


def names_of(fit: xr.Dataset) -> list[str]:
    """Return the models that a cross-validation, or a selection from one, holds."""
    if "model" in fit.coords:
        return fit["model"].values.ravel().tolist()
    return fit.attrs.get("models", "optimal_classification").split()[:1]


def _describe(fit: xr.Dataset) -> dict[str, str]:
    names = names_of(fit)
    classified = "optimal_classification" in names
    rows = {
        "Model": MODELS[names[0]].title if len(names) == 1 and not classified else "",
        "Method": fit.attrs["method"] if classified else "",
        "Choices": f"{int(fit['choices']):,} in {fit.sizes['fold']} folds",
        "Majority rule": f"{float(fit['majority_percent_correct']):.2f}% of hidden votes",
    }
    for name in names:
        one = fit.sel(model=name) if "model" in fit.dims else fit
        title = f"{MODELS[name].title}, " * (len(names) > 1)
        parts = "n_dims", "percent_correct", "training_percent_correct"
        for size, hidden, seen in zip(*(one[part].values.ravel() for part in parts), strict=True):
            rows[f"{title}{size}-D"] = f"{hidden:.2f}% of hidden votes, {seen:.2f}% of those fitted"
    return describe_data(fit["vote"], rows)


register("cross_validate", Model("Cross-validation", _describe, traits=("held-out errors",)))
