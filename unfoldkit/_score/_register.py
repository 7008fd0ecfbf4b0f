"""The summary of a maximum score fit, and its registration."""

import numpy as np
import xarray as xr

from .._core.errors import name_some
from .._core.registry import Model, register
from .._core.summary import count_kept, describe_data
from ._resample import resample_rows
from ._result import predict_outcome, rule_of

MAX_LISTED = 20


def _describe(fit: xr.Dataset) -> dict[str, str]:
    about, labels = fit.attrs, fit["category"].values.tolist()
    optimal = "proved" if fit["optimal"] else "not proved"
    if not fit["optimal"] and about["method"] in ("central", "smoothed"):
        optimal = 'not sought; method="refined" searches for the highest count'
    elif fit["errors"] == 0:
        optimal = "yes: the categories separate perfectly, and other planes may do so too"
    elif not fit["converged"]:
        optimal = "not proved: the time ran out"
    rows = {
        "Outcome": f"{fit['outcome'].attrs.get('title', 'y')}: {name_some(labels, 8)}",
        "Kind": about["kind"],
        "Method": about["method"],
        "Rows": count_kept(fit["observation_dropped"]),
        "Predictors": count_kept(fit["variable_dropped"]),
        "Correct": f"{int(fit['correct']):,} ({float(fit['percent_correct']):.2f}%)",
        "PRE": f"{float(fit['pre']):.3f}",
        "Optimal": optimal,
    }
    rule, names = rule_of(fit), fit["variable"].values.tolist()
    if about["kind"] == "nominal":
        for label, slopes, cut in zip(labels[1:], *(part[1:] for part in rule), strict=True):
            terms = [f"{c:+.3g} × {name_some([n])}" for n, c in zip(names, slopes, strict=True)]
            more = ["+ ..."] * (len(terms) > MAX_LISTED)
            rows[f"Score of {label}"] = " ".join([f"{-cut:.3g}", *terms[:MAX_LISTED], *more])
    else:
        listed = zip(names[:MAX_LISTED], rule.coefficient, fit["normal"].values, strict=False)
        rows |= {f"Coefficient of {n}": f"{c:.3g} (normal {u:.3f})" for n, c, u in listed}
        rows["Cutpoint"] = ", ".join(f"{cut:.4g}" for cut in rule.cutpoint)
        if "standard_error" in fit:
            errors = fit["standard_error"].values, fit["t_value"].values
            for name, error, t in zip(names[:MAX_LISTED], *errors, strict=False):
                if not np.isnan(t):  # the scale alone fixes a lone predictor's coefficient
                    rows[f"Coefficient of {name}"] += f", standard error {error:.3g}, t = {t:.2f}"
    if "bandwidth" in fit:
        rows["Bandwidth"] = f"{float(fit['bandwidth']):.3g}"
    return describe_data(fit["predictor"], rows)


register(
    "max_score",
    Model(
        "Maximum score",
        _describe,
        predict_outcome,
        resample_rows,
        widget="explorer",
        traits=("decision rule",),
    ),
)
