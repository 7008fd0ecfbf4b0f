"""What the other layers need to know about a common space."""

import numpy as np
import pandas as pd
import xarray as xr

from ..._core.registry import Model, register
from ..._core.summary import count_kept, describe_data
from ..._rollcalls.blocs import caution
from ...data._labelling.limits import check_limit
from ...data._storing.tidy import tidy
from ._resample import resample_terms
from ._result import one_term, predict_space


def _describe(space: xr.Dataset) -> dict[str, str]:
    times, choices = space.indexes["time"], int(space["choices"])
    by = "label" if space.attrs["by"] == "legislator" else space.attrs["by"]
    rows = {
        "Dimensions": str(space.attrs["n_dims"]),
        "Terms": f"{len(times):,}" + f", from {times[0]} to {times[-1]}" * (len(times) > 1),
        "Legislators": f"{count_kept(space['legislator_dropped'])}, matched by {by}",
        "Links": _describe_links(space),
        "Roll calls": count_kept(space["rollcall_dropped"]),
        "Choices": f"{choices:,}",
        "Errors": f"{int(space['errors']):,}",
        "Correct": f"{float(space['percent_correct']):.2f}%",
        "APRE": f"{float(space['apre']):.3f}",
        "Converged": "yes" if space["converged"] else "no",
        "Caution": caution(space),
        "Assumes": "Each person keeps one position for a whole career. A move that everyone makes "
        "together cannot be seen.",
    }
    return describe_data(space["seat_vote"], rows)


def _describe_links(space: xr.Dataset) -> str:
    times, links = space.indexes["time"], space["links"].values[:-1]
    if not len(links):
        return ""
    if links.min() == links.max():
        return f"{links[0]:,.0f} people serve in each term and the next"
    return (
        f"{links.min():,.0f} to {links.max():,.0f} people serve in each term and the next; the "
        f"fewest from {times[links.argmin()]} to {times[links.argmin() + 1]}"
    )


def _table(space: xr.Dataset, dims: list[str]) -> pd.DataFrame | None:
    """Give rows only to those who served, since a row for every pair would be a dense table."""
    if set(dims) == {"time", "legislator"}:
        table = tidy(xr.Dataset(space.data_vars), dims)
        return table[table["term_seat"].notna()].reset_index(drop=True)
    if set(dims) - {"time"} != {"legislator", "rollcall"}:
        return None
    check_limit("The table", space["seat_vote"].size, "rows", "Select some terms first.")
    parts = []
    for time in np.atleast_1d(space["time"].values):
        term = one_term(space, time)
        part = term[["vote"]].assign(prediction=predict_space(term))
        parts.append(tidy(xr.Dataset(part.data_vars), [dim for dim in dims if dim != "time"]))
    return pd.concat(parts, ignore_index=True)


register(
    "common_space",
    Model(
        "Common space",
        _describe,
        predict_space,
        resample_terms,
        own_rows=_table,
        figure="paths",
        widget="explorer",
        traits=("terms", "ordinal"),
        takes="terms",
        default=True,
    ),
)
