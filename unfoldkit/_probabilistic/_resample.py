"""The parametric bootstrap: refit to votes that are drawn from the fit (Lewis and Poole 2004)."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from .._core.geometry import snap
from .._core.registry import Replicate, Resampling
from .._core.types import Array, World
from .._core.work import Work
from .._rollcalls.chamber import prepare
from .._rollcalls.frame import frame_of
from ._fit import fit_item_response, fit_nominate
from ._result import predict


def resample_nominate(fit: xr.Dataset) -> Resampling:
    """Draw votes from a W-NOMINATE fit."""
    own = {"beta": float(fit.attrs["start_beta"]), "penalty": float(fit.attrs["penalty"])}
    return _resample(fit, fit_nominate, own)


def resample_item_response(fit: xr.Dataset) -> Resampling:
    """Draw votes from an item response fit."""
    return _resample(fit, fit_item_response, {"normalize": bool(fit.attrs["normalize"])})


def _resample(fit: xr.Dataset, model: Callable[..., xr.Dataset], own: dict[str, Any]) -> Resampling:
    fit = fit.transpose("legislator", "rollcall", ...)
    model = functools.partial(model, **own, frame=frame_of(fit), replicate=True)
    model = functools.partial(_fit, model, fit.sizes["dimension"], int(fit.attrs["max_iterations"]))
    chance = snap(_chances(fit), 24)
    plan = Resampling(
        "votes",
        int(np.count_nonzero(~np.isnan(chance))),
        functools.partial(_refit, model, chance),
        ("ideal_point",),
        about="estimate",
        threads=True,
        drawn="from the model",
    )
    vote = np.where(np.isnan(chance), np.nan, fit["vote"].values)
    vote = vote[:, ~np.isnan(vote).all(axis=0)]
    rival = plan._replace(
        unit="roll calls",
        size=vote.shape[1],
        refit=functools.partial(_draw_rollcalls, model, vote),
        drawn="with replacement",
    )
    world = {"ideal_point": fit["ideal_point"].values, "sharpness": 1.0}
    refit = functools.partial(_refit_in_world, model, fit)
    return plan._replace(refined=plan._replace(refit=refit, world=world, rival=rival))


def _fit(
    model: Callable[..., xr.Dataset], n_dims: int, max_iterations: int, votes: Array, seed: int
) -> xr.Dataset:
    # The filters are not applied again: they would leave out just those draws that say least.
    return model(prepare(votes, n_dims, 0, 1, None, None, max_iterations, seed), Work())


def _chances(fit: xr.Dataset) -> Array:
    """Return the chance of yea for each vote that was cast, and NaN for the others."""
    return np.where(np.isnan(fit["vote"].values), np.nan, predict(fit, True).values)


def _refit_in_world(
    model: Callable[..., xr.Dataset], fit: xr.Dataset, world: World, rows: Array, seed: int
) -> Replicate:
    """Let the world's legislators vote on the fit's roll calls, with chances moved towards a half.

    A fit's chances are sharper than the truth, since its parameters have absorbed some of the
    noise. The sharpness is tuned until drawn votes fit as badly as the real ones.
    """
    from scipy.special import ndtr, ndtri

    chance = _chances(fit.assign(ideal_point=(fit["ideal_point"].dims, world["ideal_point"])))
    probit = world["sharpness"] * ndtri(chance.clip(1e-12, 1 - 1e-12))
    found = _refit(model, snap(ndtr(probit), 24), rows, seed)
    # One is taken from each, so that perfect fits have a ratio.
    ratio = (found.diagnostics["log_likelihood"] - 1) / (float(fit["log_likelihood"]) - 1)
    sharpness = round(world["sharpness"] * float(np.clip(ratio, 0.5, 2)), 2)
    return found._replace(tuning={"sharpness": min(sharpness, 1)})


def _refit(model: Callable[..., xr.Dataset], chance: Array, _: Array, seed: int) -> Replicate:
    """Draw each vote that was cast from its fitted chance, and fit from the draw's own start."""
    luck = np.random.default_rng([seed, 1]).random(chance.shape)
    return _replicate(model(np.where(np.isnan(chance), np.nan, luck < chance), seed=seed))


def _draw_rollcalls(
    model: Callable[..., xr.Dataset], vote: Array, rows: Array, seed: int
) -> Replicate:
    return _replicate(model(vote[:, rows], seed=seed))


def _replicate(fit: xr.Dataset) -> Replicate:
    diagnostics = {name: float(fit[name]) for name in ("log_likelihood", "gmp", "percent_correct")}
    flaw = "" if fit["converged"] else "not converged"
    return Replicate({"ideal_point": fit["ideal_point"].values}, diagnostics, flaw)
