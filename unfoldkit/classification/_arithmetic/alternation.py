"""A record of every phase of the paper's method on a whole chamber, for its widget."""

import numpy as np
import xarray as xr

from ..._core.geometry import random_points
from ..._core.types import Array
from ..._core.work import Work
from ..._planes.printed import unfold
from ..._planes.printed.rules import rules_of
from ..._planes.space import Record, Space, fill_ball, misclassified, to_sign
from ..._planes.start import agreement_start


class _Album(Record):
    """Keeps each space as well as its count."""

    def __init__(self, sign: Array) -> None:
        super().__init__(sign)
        self.spaces: list[Space] = []

    def __call__(self, phase: str, space: Space) -> Space:
        self.spaces.append(space)
        return super().__call__(phase, space)


def trace_unfolding(fit: xr.Dataset, random_start: bool, begin_only: bool = False) -> xr.Dataset:
    """Scale the votes that a fit kept again, with its settings. Step 0 is the start.

    With `begin_only`, it stops after the first lines.
    """
    kept = fit.isel(
        legislator=fit["ideal_point"].notnull().all("dimension").values,
        rollcall=fit["cutpoint"].notnull().values,
    )
    sign, n_dims = to_sign(kept["vote"].values), fit.sizes["dimension"]
    rng = np.random.default_rng(int(fit.attrs.get("seed", 0)))
    start = agreement_start(sign, n_dims, rng)[0]
    origin = "from their agreement scores, so that those who vote alike stand together"
    if random_start:
        # A stream of its own: a simulation with the same seed would otherwise start at its truth.
        start, origin = random_points(rng.spawn(1)[0], len(sign), n_dims), "at random places"
    elif "start" in kept:
        start, origin = kept["start"].values, "at the points that the fit was given"
    album = _Album(sign)
    with Work("tracing", progress=not begin_only) as work:
        most = 0 if begin_only else int(fit.attrs.get("max_iterations", 200))
        solution = unfold(sign, start, most, rng, work, album, rules_of(fit.attrs))

    # Reflect the axes to agree with the fit's map, which changes no count.
    agree = (solution.space.points * kept["ideal_point"].values).sum(axis=0)
    flip = np.where(agree < 0, -1, 1)
    points, normal, cutpoint = map(np.array, zip(*album.spaces, strict=True))
    by_row, by_column = [], []
    for space in album.spaces:
        wrong = misclassified(sign, space)
        by_row.append(wrong.sum(axis=1))
        by_column.append(wrong.sum(axis=0))
    phases, errors = zip(*album.steps, strict=True)
    end = "A whole round has gained nothing, so the search ends."
    if not (solution.converged and errors[-1]):
        end = "The search ends at max_iterations." if errors[-1] else "No error is left."
    trace = xr.Dataset(
        {
            "ideal_point": (("step", "legislator", "dimension"), points * flip),
            "normal": (("step", "rollcall", "dimension"), normal * flip),
            "cutpoint": (("step", "rollcall"), cutpoint),
            "errors": ("step", np.array(errors)),
            "legislator_errors": (("step", "legislator"), np.array(by_row)),
            "rollcall_errors": (("step", "rollcall"), np.array(by_column)),
        },
        {"step": np.arange(len(errors)) + 1, "dimension": fit["dimension"].values},
        {"start": origin, "end": end},
    ).reindex(step=np.arange(len(errors) + 1))
    trace["ideal_point"][0] = fill_ball(start)[0] * flip
    return trace.assign(vote=kept["vote"]).assign_coords(phase=("step", ["start", *phases]))
