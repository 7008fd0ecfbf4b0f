"""Refit a threshold model to persons drawn with replacement."""

import functools

import numpy as np
import xarray as xr

from .._core.errors import DataError
from .._core.registry import Replicate, Resampling
from .._core.types import Array, World
from .._core.work import Work
from ._arithmetic.arrays import Problem, Space
from ._arithmetic.identify import check_identified, unlinked
from ._arithmetic.likelihood import Derivatives, logits, to_probability
from ._arithmetic.measures import log_likelihood
from ._arithmetic.restrictions import coefficients
from ._arithmetic.search import estimate
from ._arithmetic.start import place
from ._result import kept, parameters, problem_of, settings_of, space_of, whole_fit

# The thresholds are drawn towards their mean, which has to be found with them.
LEVEL_ROUNDS = 3


def resample_persons(fit: xr.Dataset) -> Resampling:
    """Draw persons, and follow what they share: the stimulus points and the coefficients."""
    fit = whole_fit(fit, "bootstrap")
    persons, stimuli = fit.attrs["persons"], fit.attrs["stimuli"]
    if stimuli == "given" and persons != "linear":
        raise DataError(
            "With the stimuli given and no covariates to weigh, each person is fitted alone, so "
            "drawing persons would change nothing. Bootstrap the fit that placed the stimuli."
        )
    linear = [
        name for name, kind in (("covariate", persons), ("feature", stimuli)) if kind == "linear"
    ]
    points = ["stimulus_point"] * (stimuli != "given") + ["ideal_point"] * (persons != "given")
    frame = "rotation" if fit.attrs["weights"] == "none" else "axes"
    plan = Resampling(
        "persons",
        int(kept(fit)[0].sum()),
        functools.partial(_refit, fit, None, {}),
        points=(*points, *(f"{name}_intercept" for name in linear)),
        slopes=tuple(f"{name}_coefficient" for name in linear),
        align="none" if "given" in (persons, stimuli) else frame,  # type: ignore[arg-type]
        dilate=False,
    )
    if "centroid" in (persons, stimuli) or not fit.attrs["penalty"]:
        return plan
    # The map errs partly through the noise that each person's own parameters absorb, and through
    # the penalty, which shrinks it. A person drawn with their old choices repeats these errors
    # unchanged. One who chooses anew brings them about afresh. Where persons have points of their
    # own, the penalty all but sets the size of the map, and so the replicates are resized.
    free = persons == "free"
    refit = functools.partial(_refit, fit, _doubt(problem_of(fit), space_of(fit)))
    shared = {*plan.points, *plan.slopes} - ({"ideal_point"} if free else set())
    world = {name: fit[name].values for name in shared}
    rival = plan._replace(refit=functools.partial(refit, {}), dilate=free)
    anew = rival._replace(refit=refit, drawn="who choose anew", world=world, rival=rival)
    return plan._replace(refined=anew)


def _doubt(problem: Problem, space: Space) -> Array:
    """Return for each person a square root of the covariance of their c* and own ideal point."""
    own = slice(1 + problem.n_dims * (problem.persons.kind == "free"))
    settings = problem.penalty, problem.weights != "none"
    information = [
        Derivatives(problem.sign[:, block], space.take(block), *settings).information[own, own]
        for block in problem.blocks()
    ]
    return np.linalg.cholesky(np.linalg.inv(np.concatenate(information, axis=2).transpose(2, 0, 1)))


def _within_doubt(space: Space, doubt: Array, rng: np.random.Generator) -> Space:
    """Move each person to a place where, given their few choices, they might as well be."""
    person = space.person.copy()
    person[: doubt.shape[1]] += np.einsum("iab,ib->ai", doubt, rng.standard_normal(doubt.shape[:2]))
    return space._replace(person=person)


def _space_in(world: World, fit: xr.Dataset, everyone: Problem) -> Space:
    """Return a world's map. Persons whom it places get the thresholds that their choices ask."""
    stimuli = world.get("stimulus_point", fit["stimulus_point"].values)
    space = space_of(fit)._replace(stimulus=stimuli[kept(fit)[1]].T)
    if everyone.persons.kind == "free":
        return space
    ideal = world.get("ideal_point", fit["ideal_point"].values)[kept(fit)[0]].T
    unit = float(fit.get("penalty_unit", 1.0))
    for _ in range(LEVEL_ROUNDS):
        space = place(everyone, space, unit, ideal)
        space = space._replace(level=float(space.constant.mean()))
    return space


def _refit(fit: xr.Dataset, doubt: Array | None, world: World, rows: Array, seed: int) -> Replicate:
    """Fit a draw from the fit's map and from its own start, then place all the fit's persons.

    In a `world`, the drawn persons first choose anew among its stimuli, by the model. With a
    `doubt`, each placed person is moved within their own.
    """
    everyone = problem_of(fit)
    drawn, start = everyone.take(rows), space_of(fit).take(rows)
    rng = np.random.default_rng([seed, 1])
    if world and doubt is not None:
        true = _space_in(world, fit, everyone).take(rows)
        chance = to_probability(logits(_within_doubt(true, doubt[rows], rng)))
        picked = rng.random(chance.shape) < chance
        drawn = drawn._replace(sign=np.where(picked, 1.0, -1.0) * (drawn.sign != 0))
    if not drawn.sign.any(axis=1).all() or unlinked(drawn).any():
        raise DataError("a stimulus was offered to nobody who links it to the others.")
    if not (drawn.sign > 0).any():
        raise DataError("nobody picked anything.")
    check_identified(drawn)
    settings = settings_of(fit)._replace(starts=2, seed=seed)
    found = estimate(drawn, settings, Work(), start)
    ideal, variables = everyone.persons.values, drawn.persons.values
    if everyone.persons.kind == "linear":
        slopes, intercept = coefficients(found.space.ideal, variables, drawn.copies)
        ideal = slopes.T @ ideal + intercept[:, None]
    space = place(everyone, found.space, found.unit, ideal if len(ideal) else None)
    if doubt is not None and everyone.persons.kind == "free":
        space = _within_doubt(space, _doubt(everyone, space), rng)
    values = {name: np.array(one[1]) for name, one in parameters(fit, everyone, space).items()}
    if everyone.persons.kind == "linear":
        # A draw says nothing of a category that it lacks, nor of where its persons stand.
        lacking = (np.ptp(variables, axis=1) == 0) & (np.ptp(everyone.persons.values, axis=1) > 0)
        strangers = (fit["covariates"].values != variables[:, 0])[:, lacking].any(axis=1)
        values["covariate_coefficient"][lacking] = values["ideal_point"][strangers] = np.nan
    diagnostics = {"log_likelihood": log_likelihood(drawn.sign, found.space)}
    return Replicate(values, diagnostics, "" if found.converged else "not converged")
