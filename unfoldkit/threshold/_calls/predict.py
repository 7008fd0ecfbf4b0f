"""Probabilities for new persons, new stimuli, and stimuli that have moved."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..._core.errors import DataError, name_some
from ..._core.types import Array, Table
from ..._core.version import __version__
from ...data._labelling.labels import as_columns, has_labels
from .._arithmetic.arrays import PointSet, Problem, Space, to_sign
from .._arithmetic.forecast import find_population, forecast
from .._arithmetic.likelihood import MILD_PENALTY, logits, to_probability
from .._arithmetic.start import place
from .._inputs.choices import ARGUMENTS, check_choices, read_points
from .._inputs.variables import COLUMNS, as_frame, check_complete, encode_like, own_labels, rows_for
from .._result import problem_of, space_of, whole_fit

PREDICTION = "threshold_prediction"


def predict_picks(
    fit: xr.Dataset,
    choices: Table | None = None,
    *,
    covariates: Any = None,
    features: Any = None,
    stimulus_point: Table | Mapping[Any, Any] | None = None,
) -> xr.DataArray | xr.Dataset:
    """Return the fitted probabilities; or, given anything new, a Dataset with its points too.

    `choices` and `covariates` bring new persons in place of the fit's. `features` and
    `stimulus_point` move the stimuli whose labels the fit knows, and add the others. As in the
    fit, the chance of a choice that was not seen is averaged over where the person might be. Once
    a stimulus is moved or added, every chance is, so that two stimuli at one point are alike.
    """
    if choices is None and covariates is None and features is None and stimulus_point is None:
        distance = fit["weight"] * (fit["ideal_point"] - fit["stimulus_point"]) ** 2
        f = distance.sum("dimension", skipna=False) + fit["constant"]
        if fit.sizes.get("dimension") != fit.attrs["n_dims"]:
            whole_fit(fit, "predict", simulated=True)
        chances = f.copy(data=to_probability(f.values))
        if fit.attrs.get("average"):
            chances = chances.where(fit["choice"].notnull(), fit["probability"])
        return chances.rename("probability").drop_attrs()
    fit = whole_fit(fit, "predict", simulated=True)
    persons: Mapping[Any, xr.DataArray]
    before, persons = space_of(fit, everyone=True), fit["person"].coords
    seen: Array | None = fit["choice"].values
    if choices is not None or covariates is not None:
        matrix = None if choices is None else _new_choices(fit, choices)
        before, persons = _new_persons(fit, before, matrix, covariates)
        seen = None if matrix is None else matrix.values
    points = _new_stimuli(fit, features, stimulus_point)
    after = before._replace(stimulus=points.to_numpy().T)
    old, probability = _chances(fit, seen, before, after)
    placed = ~np.isnan(after.constant)
    rate, old_rate = probability[placed].mean(axis=0), np.zeros(len(points))
    old_rate[: fit.sizes["stimulus"]] = old[placed].mean(axis=0)
    old_rate = np.nan_to_num(old_rate)
    share = rate / np.nansum(rate)
    variables = {
        "ideal_point": (("person", "dimension"), after.ideal.T),
        "stimulus_point": (("stimulus", "dimension"), after.stimulus.T),
        "constant": ("person", after.constant),
        "weight": (("person", "dimension"), after.weight.T),
        "probability": (("person", "stimulus"), probability),
        "pick_rate": ("stimulus", rate),
        "pick_rate_change": ("stimulus", rate - old_rate),
        "share": ("stimulus", share),
        "share_change": ("stimulus", share - old_rate / old_rate.sum()),
    }
    coords = {name: one.variable for name, one in persons.items() if name not in variables}
    labels = {"stimulus": np.array(points.index.tolist()), "dimension": fit["dimension"].values}
    about = {"model": PREDICTION, "n_dims": fit.attrs["n_dims"], "unfoldkit_version": __version__}
    return xr.Dataset(variables, coords | labels, about)


def _chances(fit: xr.Dataset, seen: Array | None, before: Space, after: Space) -> list[Array]:
    """Return persons by stimuli for the stimuli as they were, and as they are to be."""
    old = before.stimulus.shape[1]
    both = before._replace(stimulus=np.hstack([before.stimulus, after.stimulus]))
    chances = to_probability(logits(both))
    if seen is not None and fit.attrs.get("average"):
        # The choices were made among the stimuli as they were.
        sign, known = np.zeros(chances.shape), np.zeros(chances.shape, bool)
        sign[:old] = to_sign(seen)
        if np.array_equal(before.stimulus, after.stimulus, equal_nan=True):
            known[:old] = known[old:] = sign[:old] != 0
        stimuli, persons = ~np.isnan(both.stimulus[0]), ~np.isnan(both.constant)
        cells, fitted = np.ix_(stimuli, persons), problem_of(fit)
        averaged = forecast(
            fitted._replace(sign=sign[cells]),
            both.take(np.flatnonzero(persons))._replace(stimulus=both.stimulus[:, stimuli]),
            find_population(fitted, space_of(fit)),
            float(fit["penalty_unit"]),
        )
        chances[cells] = np.where(known[cells], chances[cells], averaged)
    return np.split(chances.T, [old], axis=1)


def _new_persons(
    fit: xr.Dataset, space: Space, matrix: xr.DataArray | None, covariates: Any
) -> tuple[Space, Mapping[Any, xr.DataArray]]:
    if matrix is None:
        points = _from_variables(fit, "person", covariates, fit, None)
        # Without their picks, persons get the middle threshold and weights of the fit.
        person = np.tile(np.nanmedian(space.person, axis=1, keepdims=True), len(points))
        found = space._replace(person=person)
        found.ideal[:] = points.to_numpy().T
        labels = np.array(points.index.tolist())
        return found, {"person": xr.DataArray(labels, dims="person")}
    known = ~np.isnan(space.stimulus[0])
    sign = to_sign(matrix.values[:, known])
    if not (seen := sign.any(axis=0)).any():
        raise DataError("choices holds no choice among the fit's stimuli. Check its NaNs.")
    ideal = None
    if covariates is not None:
        points = _from_variables(fit, "person", covariates, matrix, matrix.indexes["person"])
        ideal = points.to_numpy()[seen].T
    about, nothing = fit.attrs, np.empty((0, 0))
    sides = PointSet(about.get("persons", "free"), nothing), PointSet("given", nothing)
    model = about["weights"], float(about.get("penalty", MILD_PENALTY))
    problem = Problem(sign[:, seen], np.ones(seen.sum()), len(space.stimulus), *sides, *model)
    among = space._replace(stimulus=space.stimulus[:, known])
    person = np.full((len(space.person), len(matrix)), np.nan)
    person[:, seen] = place(problem, among, float(fit.get("penalty_unit", 1)), ideal).person
    return space._replace(person=person), matrix["person"].coords


def _new_choices(fit: xr.Dataset, choices: Any) -> xr.DataArray:
    """Return new persons by the fit's stimuli. A flat list is one person."""
    if isinstance(choices, dict):
        choices = pd.Series(choices)
    if isinstance(choices, pd.Series):
        choices = choices.to_frame().T
    elif isinstance(choices, xr.DataArray):
        choices = choices.expand_dims("person") if choices.dims == ("stimulus",) else choices
        choices = choices.transpose(..., "stimulus", missing_dims="ignore")
    elif not isinstance(choices, pd.DataFrame) and np.asarray(choices, object).ndim == 1:
        choices = [choices]
    matrix, labels = check_choices(choices), fit.indexes["stimulus"]
    if not has_labels(choices, 1):
        if matrix.shape[1] != len(labels):
            raise DataError(
                f"choices has {matrix.shape[1]} columns, but the fit has {len(labels)} stimuli. "
                "Give one for each, or label the columns."
            )
        return matrix
    if unknown := [one for one in matrix.indexes["stimulus"] if one not in labels]:
        raise DataError(
            f"The fit has no stimulus {name_some(unknown)}. Its labels are {name_some(labels)}."
        )
    return matrix.reindex(stimulus=labels)


def _from_variables(
    fit: xr.Dataset, dim: str, given: Any, owner: xr.Dataset | xr.DataArray, labels: pd.Index | None
) -> pd.DataFrame:
    """Apply equation 17 or 18. Without `labels` the table's own are used."""
    what = ARGUMENTS[dim][0]
    column = COLUMNS[what]
    if f"{column}_coefficient" not in fit:
        raise DataError(f"This fit has no {what}, so it cannot place from them. Refit with {what}.")
    frame = as_frame(given, owner, dim, what)
    if labels is None:
        labels = own_labels(frame) if dim == "person" or has_labels(frame) else _fresh(fit, frame)
    numbers = encode_like(rows_for(frame, labels, dim, what), fit[f"{column}_source"], what)
    check_complete(numbers, dim, what)
    return numbers @ fit[f"{column}_coefficient"].values + fit[f"{column}_intercept"].values


def _new_stimuli(fit: xr.Dataset, features: Any, given: Any) -> pd.DataFrame:
    """Return the fit's stimuli as moved, and then the added ones."""
    points = dict(zip(fit.indexes["stimulus"], fit["stimulus_point"].values, strict=True))
    if features is not None and given is not None:
        raise DataError("features and stimulus_point would each place the stimuli. Pass one.")
    if features is not None:
        new = _from_variables(fit, "stimulus", features, fit, None)
        points |= dict(zip(new.index, new.to_numpy(), strict=True))
    elif given is not None:
        if isinstance(given, dict):
            rows = [np.atleast_1d(np.asarray(point)) for point in given.values()]
            given = pd.DataFrame(rows, list(given))
        elif isinstance(given, xr.Dataset):
            given = given.get("stimulus_point", given)
        elif isinstance(given, xr.DataArray) and given.dims == ("dimension",):
            given = given.expand_dims("stimulus")
        matrix = as_columns(given, "stimulus", "stimulus_point")
        labels = matrix.indexes["stimulus"] if has_labels(given) else _fresh(fit, matrix)
        needed = np.array([not np.isnan(points.get(one, 0)).any() for one in labels])
        n_dims = fit.sizes["dimension"]
        moved = read_points(matrix.values, labels, needed, "stimulus", "stimulus_point", n_dims)
        points |= dict(zip(labels, moved, strict=True))
    return pd.DataFrame(list(points.values()), list(points))


def _fresh(fit: xr.Dataset, rows: Any) -> pd.Index:
    """Label unlabelled stimuli. As many as the fit has are its own, and any others are new."""
    labels, count = fit.indexes["stimulus"], len(rows)
    if count == len(labels):
        return labels
    if labels.dtype.kind in "iu":
        return pd.Index(labels.max() + 1 + np.arange(count))
    names = (f"new {number + 1}" for number in range(count + len(labels)))
    return pd.Index([name for name in names if name not in labels][:count])
