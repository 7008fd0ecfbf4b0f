"""What the other layers need to know about a Euclidean unfolding."""

import xarray as xr

from .._core.registry import Model, register
from .._core.summary import count_kept, describe_data
from ._resample import resample_persons


def _describe(fit: xr.Dataset) -> dict[str, str]:
    about = fit.attrs
    scope = "by row" if about["conditionality"] == "row" else "over the whole table"
    rows = {
        "Dimensions": str(about["n_dims"]),
        "Level": f"{about['level']}, {scope}; {about['better']} numbers are liked better",
        "Persons": count_kept(fit["person_dropped"]),
        "Stimuli": count_kept(fit["stimulus_dropped"]),
        "Stress-1": f"{float(fit['stress']):.3f}",
        "Penalised stress": f"{float(fit['penalized_stress']):.3f}",
        "Spearman": f"{float(fit['spearman']):.3f} for the average person",
        "Degenerate": "yes" if fit["degenerate"] else "no",
        "Converged": "yes" if fit["converged"] else "no",
    }
    return describe_data(fit["rating"], rows)


def _predict(fit: xr.Dataset) -> xr.DataArray:
    gap = fit["ideal_point"] - fit["stimulus_point"]
    return ((gap**2).sum("dimension", skipna=False) ** 0.5).rename("prediction")


register(
    "euclidean_unfolding",
    Model(
        "Euclidean unfolding",
        _describe,
        _predict,
        resample_persons,
        headline=lambda fit: f"Stress-1 {float(fit['stress']):.3f}",
        widget="explorer",
        figure="joint_space",
        traits=("joint map",),
        takes="ratings",
    ),
)
