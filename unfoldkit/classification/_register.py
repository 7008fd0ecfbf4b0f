"""What the other layers need to know about classifications."""

import xarray as xr

from .._core.registry import Model, register
from .._rollcalls.result import describe_fit, predict_votes
from ._oc_tables import oc_table
from ._resample import resample_rollcalls


def _describe(fit: xr.Dataset) -> dict[str, str]:
    method = fit.attrs["method"] + ", errors weighted" * int(fit.attrs.get("weight_errors", 0))
    radius = fit.attrs.get("radius", 1)
    rows = {"Radius": f"{radius:.3g}, beyond which nobody is placed" if radius != 1 else ""}
    return describe_fit(fit, rows, method)


_FIT = Model(
    "", _describe, predict_votes, tables={"oc": oc_table}, traits=("planes", "fitted planes")
)
register(
    "optimal_classification",
    _FIT._replace(
        title="Optimal classification",
        resample=resample_rollcalls,
        figure="overview",
        widget="unfolding",
        traits=(*_FIT.traits, "eigenvalues", "ordinal"),
        takes="votes",
        default=True,
    ),
)
register(
    "cutting_planes", _FIT._replace(title="Cutting planes for fixed points", widget="cutting_plane")
)
register(
    "place_legislators",
    _FIT._replace(title="Legislators among fixed planes", widget="alpha_limits"),
)
register(
    "simulation",
    Model("Simulated votes", predict=predict_votes, widget="unfolding", traits=("planes",)),
)
