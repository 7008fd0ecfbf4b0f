"""The bootstrap, for any fit whose model says how to resample it."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._core.errors import DataError, FitWarning, check_choice, check_whole, name_some
from .._core.registry import MODELS, Model, Resampling, ability, check_model, register
from .._core.version import __version__
from .._core.work import Work, count_threads
from ._align import align, ranks
from ._draws import Outcome, count_flaws, run_all
from ._replicates import FIT, METHODS, covariances, describe_sizes, fit_of
from ._worlds import WORLDS, among_worlds

# Chernick's advice, in the fourth caveat of Jacoby and Armstrong (2014).
FEW_ROWS = 50
SPARE_DRAWS = 20
MAX_LISTED = 20
ROUNDING = 1e-10
SAME = "the same in every replicate, so there is no t"


def bootstrap(
    fit: xr.Dataset,
    replicates: int = 200,
    *,
    method: str = "refined",
    max_replaced: int | None = None,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Refit to data drawn with replacement, to see how far the estimates would vary.

    `mds` draws respondents (Jacoby and Armstrong 2014), `optimal_classification` draws roll calls
    (Poole 2000, section 6.1), and each other model has its own unit. Every draw is fitted with the
    fit's settings. Its points are then rotated, reflected, dilated and translated onto the fit's,
    as far as the model leaves these open.

    An interrupt returns the replicates that have finished, with a warning.

    Parameters
    ----------
    fit : xarray.Dataset
        A fitted model, which holds its data.
    replicates : int, default 200
        Fifty are enough for ellipses; convex hulls want a thousand.
    method : {"refined", "paper"}
        ``"paper"`` is the papers' recipe: each draw is fitted from its own start, one that
        collapses is thrown away, and `confidence_regions` then draws the paper's ellipses.
        ``"refined"`` takes what it can from the fit and mends a draw that collapses. For a model
        that can make new data, it tries both those and the drawn rows, and goes on with whichever
        show the larger errors. Its regions come closer to their level.
    max_replaced : int, optional
        A draw that is degenerate, stuck in a local minimum, unconverged or impossible to fit is
        replaced. This is the most that may be: by default 20 more than `replicates`.
    seed : int, default 0
        The same seed gives the same result, on any number of threads or machines.
    n_jobs : int, optional
        Refits to run at a time; -1 for all cores. By default, what `joblib.parallel_config` says,
        or else up to four for a model that gains by it. They run on threads, unless
        `joblib.parallel_config` names another back end, such as ``"loky"`` or ``"dask"``.
    progress : bool, default True
        Show a progress bar after a second.

    Returns
    -------
    xarray.Dataset
        - The fit's points or coefficients, under their own names, by ``replicate``. A fit with a
          ``rank`` also gives each replicate's.
        - ``standard_error`` of the first of these, and ``NAME_standard_error`` of the others.
          Coefficients also get ``t_value`` or ``NAME_t_value``, which is NaN for one that never
          varies.
        - ``NAME_freedom``, where each point rests on only some of the data: its degrees of freedom.
        - For each replicate: the model's measures of fit; ``attempts``; and, where points were
          aligned, ``dilation`` and ``alignment``, the share of the fit's variance that they match.
        - ``replaced``, the number of flawed draws, with the reasons in ``attrs``.
        - In ``attrs``, the ``unit`` that was drawn and how it was ``drawn``. If ``worlds`` is not
          0, the data came from so many known maps, and a replicate is the fit less a refit's error.
        - The whole fit, with ``fit_`` before the name of each variable and attribute.

    Raises
    ------
    DataError
        For a fit that has no rows to draw, and past `max_replaced`.

    Warns
    -----
    FitWarning
        With fewer than 50 rows to draw from, and after an interrupt.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> fit = uk.optimal_classification(uk.simulate.votes(30, 100, noise=0.1).vote)
    >>> boot = uk.bootstrap(fit, replicates=10)
    >>> boot.ideal_point.dims, boot.standard_error.shape
    (('replicate', 'legislator', 'dimension'), (30, 2))
    """
    replicates, seed = check_whole("replicates", replicates, 2), check_whole("seed", seed, 0)
    cap = replicates + SPARE_DRAWS if max_replaced is None else max_replaced
    cap = check_whole("max_replaced", cap, 0)
    check_choice("method", method, METHODS)
    count_threads(n_jobs)
    plan = plan_for(fit, "bootstrap", method)
    with Work("bootstrap", progress=progress) as work:
        plan = among_worlds(plan, fit, seed, work)
        if plan.size < FEW_ROWS:
            warnings.warn(
                f"There are only {plan.size} {plan.unit} to draw from. With fewer than {FEW_ROWS} "
                "the bootstrap understates the variability, so read its errors as lower bounds.",
                FitWarning,
                stacklevel=2,
            )
        outcomes = run_all(plan, replicates, seed, cap, n_jobs, work)
    if len(outcomes) < replicates:
        warnings.warn(
            f"Interrupted: the result holds the {len(outcomes):,} of {replicates:,} replicates "
            "that had finished.",
            FitWarning,
            stacklevel=2,
        )
    settings = {"method": method, "replicates": replicates, "max_replaced": cap, "seed": seed}
    return _label(fit, plan, outcomes, settings)


def plan_for(fit: xr.Dataset, caller: str, method: str = "refined") -> Resampling:
    """Ask the fit's model how to resample it."""
    resample = ability(fit, caller, "resample")
    n_dims = fit.attrs.get("n_dims")
    if n_dims and "dimension" in fit.coords and fit.sizes.get("dimension") != n_dims:
        raise DataError(
            f"{caller} needs all {n_dims} dimension(s) of the fit. Select from its result instead."
        )
    plan = resample(fit)
    if plan.refined is None or method == "paper":
        return plan
    if isinstance(plan.refined, Resampling):
        return plan.refined
    return plan._replace(refit=plan.refined)


def _label(
    fit: xr.Dataset, plan: Resampling, outcomes: list[Outcome], settings: dict[str, Any]
) -> xr.Dataset:
    sound = [outcome.replicate for outcome in outcomes if outcome.replicate]
    stacks, diagnostics = align(sound, fit, plan)
    names = list(stacks)
    if plan.points and "rank" in fit.data_vars and fit[names[0]].shape == (fit["rank"].size, 1):
        stacks["rank"] = ranks(stacks[names[0]][..., 0], int(fit["rank"].count()))

    variables: dict[str, Any] = {}
    for name, stack in stacks.items():
        estimate, prefix = fit[name], "" if name == names[0] else f"{name}_"
        centre = estimate.values.reshape(-1, 1) if plan.about == "estimate" else None
        variance = covariances(stack.reshape(len(stack), -1).T[..., None], centre)
        error = np.sqrt(variance).reshape(estimate.shape)
        # What the model's scale fixes, such as a lone coefficient, differs only by rounding.
        error = np.where(error <= ROUNDING * np.abs(estimate.values), 0, error)
        variables[name] = ("replicate", *estimate.dims), stack
        variables[f"{prefix}standard_error"] = estimate.dims, error
        if name in plan.freedom:
            variables[f"{name}_freedom"] = estimate.dims[0], plan.freedom[name]
        if name not in (*plan.points, "rank"):
            t_value = estimate.values / np.where(error > 0, error, np.nan)
            variables[f"{prefix}t_value"] = estimate.dims, t_value
    for name in sound[0].diagnostics:
        diagnostics[name] = np.array([one.diagnostics[name] for one in sound])
    diagnostics["attempts"] = np.array([len(outcome.flaws) + 1 for outcome in outcomes])
    variables |= {name: ("replicate", values) for name, values in diagnostics.items()}
    variables["replaced"] = (diagnostics["attempts"] - 1).sum()
    variables |= _prefixed({name: data.variable for name, data in fit.data_vars.items()})

    clashes = {name: f"data_{name}" for name in (*variables, "replicate") if name in fit.coords}
    attrs = {
        "model": "bootstrap",
        "variables": " ".join(stacks),
        "unit": plan.unit,
        "drawn": plan.drawn,
        "size": int(plan.size),
        "about": plan.about,
        "unbiased": " ".join(plan.unbiased),
        "worlds": WORLDS if plan.world else 0,
        **settings,
        "replaced_because": count_flaws(outcomes),
        "interrupted": int(len(outcomes) < settings["replicates"]),
        "unfoldkit_version": __version__,
        **_prefixed(fit.attrs),
    }
    boot = xr.Dataset(variables, fit.rename(clashes).coords, attrs)
    boot.encoding = dict(fit.encoding)
    return boot.assign_coords(replicate=[outcome.number for outcome in outcomes])


def _prefixed(entries: Mapping[Any, Any]) -> dict[str, Any]:
    return {f"{FIT}{name}": value for name, value in entries.items()}


def _describe(boot: xr.Dataset) -> dict[str, str]:
    about, error = boot.attrs, boot["standard_error"]
    name, model = about["variables"].split()[0], about[f"{FIT}model"]
    stopped = f" of {about['replicates']:,} (interrupted)" if about["interrupted"] else ""
    reasons = f" ({about['replaced_because']})" if about["replaced_because"] else ""
    drawn = about.get("drawn", "with replacement")
    rows = {
        "Fit": MODELS[model].title if model in MODELS else model,
        "Each draw": f"{about['size']:,} {about['unit']}, {drawn}",
        "Replicates": f"{boot['replicate'].size:,}{stopped}",
        "Replaced": f"{int(boot['replaced']):,}{reasons}",
    }
    if "penalised" in boot and (mended := int(boot["penalised"].sum())):
        rows["Penalised"] = f"{mended:,} that would have collapsed"
    if "t_value" in boot and error.ndim > 0 and error.size <= MAX_LISTED:
        table = boot[[FIT + name, "standard_error", "t_value"]].reset_coords(drop=True)
        for label, value, spread, t in table.to_dataframe().itertuples():
            key = " ".join(map(str, label)) if isinstance(label, tuple) else name_some([label])
            varies = spread > ROUNDING * abs(value) or np.isnan(spread)
            how = f"standard error {spread:.3g}, t = {t:.2f}" if varies else SAME
            rows[f"{name} {key}"] = f"{value:.3g} ({how})"
        return rows
    return rows | describe_sizes("Standard error", error)


def _wnominate_table(boot: xr.Dataset, dims: list[str]) -> pd.DataFrame:
    """Return the fit's own table, with the columns that need replicates filled in."""
    fit = fit_of(boot)
    model = check_model(fit, 'columns="wnominate"', lambda model: "wnominate" in model.tables)
    fit = fit.assign(replicates=boot["ideal_point"], standard_error=boot["standard_error"])
    return model.tables["wnominate"](fit, [dim for dim in dims if dim != "replicate"])


register(
    "bootstrap",
    Model(
        "Bootstrap",
        _describe,
        tables={"wnominate": _wnominate_table},
        widget="bootstrap",
        traits=("replicates",),
    ),
)
