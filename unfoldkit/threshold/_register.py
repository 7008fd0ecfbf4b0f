"""The summaries of the threshold model's results, and their registration."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr

from .._core.registry import Model, register
from .._core.summary import count_kept, describe_data
from ._calls.attributes import CORRELATIONS
from ._calls.compare import COMPARISON, UNCALIBRATED, options_of
from ._calls.predict import PREDICTION, predict_picks
from ._resample import resample_persons
from ._result import MODEL, SIMULATION

NO_SUBSTITUTION = (
    "In this model one pick never takes the place of another. A stimulus that stays where it was "
    "keeps its pick rate, and its share changes only because the total has."
)


def _describe_fit(fit: xr.Dataset) -> dict[str, str]:
    flags = Counter([*fit["person_flag"].values.flat, *fit["stimulus_flag"].values.flat])
    apart = f"yes, for {int(fit['person_separated'].sum()):,} persons"
    chosen = "held_out_log_loss" in fit
    rows = {
        "Dimensions": str(fit.attrs["n_dims"]),
        "Model": ", ".join(options_of(fit)) or "simple",
        "Method": fit.attrs["method"],
        "Penalty": f"{fit.attrs['penalty']:g}" + ", by cross-validation" * chosen,
        "Hidden choices": _describe_forecasts(fit) if chosen else "",
        "Persons": f"{count_kept(fit['person_dropped'])}, in {int(fit['n_patterns']):,} patterns",
        "Stimuli": count_kept(fit["stimulus_dropped"]),
        "Flagged": "; ".join(f"{flag}, {count:,}" for flag, count in sorted(flags.items()) if flag),
        "Parameters": f"{int(fit['n_parameters']):,}",
        "ln L": f"{float(fit['log_likelihood']):z,.1f}",
        "Deviance": f"{float(fit['deviance']):,.1f}",
        "SSQ": f"{float(fit['ssq']):,.1f}",
        "Point-biserial r": f"{float(fit['point_biserial']):.3f}",
        "Separated": apart if fit["separated"] else "",
        "Converged": "yes" if fit["converged"] else "no",
    }
    return describe_data(fit["choice"], rows)


def _describe_forecasts(fit: xr.Dataset) -> str:
    ours = float(fit["held_out_log_loss"].sel(tried_penalty=fit.attrs["penalty"]))
    rates = float(fit["pick_rate_log_loss"])
    verdict = "" if ours < rates else ", so the map forecasts no better than no map"
    return f"log loss {ours:.3f}; the pick rates alone get {rates:.3f}{verdict}"


def _describe_comparison(table: xr.Dataset) -> dict[str, str]:
    rows = {}
    for name in np.atleast_1d(table["fit"].values):
        row = table.sel(fit=name) if "fit" in table.dims else table
        one = {key: value.item() for key, value in row.items() if not value.ndim}
        text = (
            f"deviance {one['deviance']:,.1f}, {one['n_parameters']:,} parameters, "
            f"AIC {one['aic']:,.0f}, BIC {one['bic']:,.0f}"
        )
        rows[str(name)] = text + (_describe_test(one) if one["against"] else "")
    if any(np.atleast_1d(table["against"].values)):
        rows["Caution"] = f"{UNCALIBRATED}."
    return rows


def _describe_test(one: dict[Hashable, Any]) -> str:
    """Lead with the calibrated test. A table without ``caution`` has the χ²'s ``p_value``."""
    text = f"; against {one['against']}"
    if "bootstrap_p_value" in one:
        calibrated = one["p_value" if "caution" in one else "bootstrap_p_value"]
        doubt = f" ({one['caution']})" if one.get("caution") else ""
        text += f", bootstrap {_p(calibrated)}{doubt}"
    return (
        f"{text}; the paper's χ² = {one['chi_squared']:,.1f} on {one['degrees_of_freedom']:,.0f} "
        f"df, {_p(one.get('uncalibrated_p_value', one['p_value']))} (unreliable)"
    )


def _p(value: float) -> str:
    return f"p = {value:.3f}" if value >= 0.001 else "p < 0.001"


def _describe_prediction(new: xr.Dataset) -> dict[str, str]:
    table = new[["pick_rate", "share", "share_change"]].reset_coords(drop=True).to_dataframe()
    rows = {
        str(name): f"picked by {rate:.1%}, share {share:.1%} ({100 * change:+z.1f} points)"
        for name, rate, share, change in table.dropna().itertuples()
    }
    return ({"About the shares": NO_SUBSTITUTION} if table["share_change"].any() else {}) | rows


def _describe_correlations(found: xr.Dataset) -> dict[str, str]:
    columns = (found[name].values for name in ("attribute", "correlation", "multiple_correlation"))
    return {
        str(name): "r = " + ", ".join(f"{r:+z.2f}" for r in each) + f"; multiple R = {joint:.2f}"
        for name, each, joint in zip(*columns, strict=True)
    }


register(
    MODEL,
    Model(
        "Threshold unfolding",
        _describe_fit,
        predict_picks,
        resample_persons,
        figure="joint_space",
        widget="threshold",
        traits=("thresholds", "picks", "fitted picks"),
        takes="choices",
        default=True,
    ),
)
register(
    SIMULATION, Model("Simulated picks", predict=predict_picks, traits=("thresholds", "picks"))
)
register(COMPARISON, Model("Comparison of threshold models", _describe_comparison))
register(PREDICTION, Model("Predicted picks", _describe_prediction, traits=("thresholds",)))
register(
    CORRELATIONS,
    Model("Correlations with the dimensions", _describe_correlations, traits=("correlations",)),
)
