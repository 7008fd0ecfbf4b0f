"""The two phases of optimal classification, each on its own."""

import numpy as np
import pandas as pd
import xarray as xr

from ..._core.errors import DataError, check_positive, check_whole, name_some
from ..._core.geometry import lengths
from ..._core.types import Array, Table
from ..._core.work import Work
from ..._planes.methods import load_method
from ..._planes.printed.rules import check_rules
from ..._planes.space import Space, fill_ball, to_sign
from ..._rollcalls.filters import Dropped
from ..._rollcalls.result import label_space
from ...data._labelling.labels import coordinates_for
from ...data._labelling.votes import as_votes


def cutting_planes(
    votes: Table,
    ideal_point: Table | xr.Dataset,
    *,
    method: str = "refined",
    weight_errors: bool = False,
    max_iterations: int | None = None,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Find the plane that best separates yeas from nays on each roll call, for fixed points.

    This is the problem of Poole (2000), section 2. The refined method returns the best possible
    cut in one dimension, and in two with up to 1,000 legislators. In any dimension it finds a
    perfect plane where there is one.

    Parameters
    ----------
    votes : DataArray, DataFrame or array
        Legislators by roll calls: 1 yea, 0 nay, NaN anything else. No filter is applied.
    ideal_point : DataArray, DataFrame, array or fit
        Legislators by dimensions, in any units. Rows are matched by label where they have labels.
        A legislator without a point is left out.
    method : {"refined", "paper"}
        ``"paper"`` is the cutting plane procedure of section 2.2.
    weight_errors : bool, default False
        Let the errors together weigh as much as all the correct points when the plane is turned,
        so that it does not crawl when few are left. Poole (1997, section 3.b) suggests weights;
        their size is our reading. It needs ``method="paper"``.
    max_iterations : int, optional
        With ``method="paper"``, turn each plane this many times, unless it has no error or comes
        to a dead stop. By default the paper's rule holds: at most 50 times, and without weights
        only while the normal changes by more than 0.0001.
    seed, n_jobs, progress
        As in `optimal_classification`.

    Returns
    -------
    xarray.Dataset
        ``normal`` and ``cutpoint`` in the units of the points, the total ``errors``,
        ``rollcall_errors``, and the other measures of fit of `optimal_classification`.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> planes = uk.cutting_planes([[0], [0], [1], [1]], [1.0, 2.0, 4.0, 5.0])
    >>> round(planes.cutpoint.item(), 6), int(planes.errors)
    (3.0, 0)
    """
    search, rng = load_method(method), np.random.default_rng(check_whole("seed", seed, 0))
    rules = check_rules(method, weight_errors, max_iterations=max_iterations)
    votes = as_votes(votes)
    points = coordinates_for(ideal_point, votes.indexes["legislator"], "legislator", "ideal_point")
    sign = to_sign(votes.values)
    known = ~np.isnan(points).any(axis=1)
    voted = sign[known].any(axis=0)
    dropped = Dropped(np.where(known, "", "no ideal point"), np.where(voted, "", "no votes"))
    sign, points = _keep(sign, dropped, "a legislator with an ideal point"), points[known]
    inside, centre, scale = fill_ball(points)
    with Work("cutting planes", n_jobs, progress) as work:
        _, normal, cutpoint = search.cutting_planes(sign, inside, rng, work, **rules.options())
    space = Space(points, normal, cutpoint / scale + (normal * centre).sum(axis=1))
    settings = {"model": "cutting_planes", "method": method, "seed": seed, **rules.attrs()}
    return label_space(votes, sign, dropped, space, settings, {"converged": True})


def place_legislators(
    votes: Table,
    normal: Table,
    cutpoint: Table,
    *,
    radius: float | None = None,
    method: str = "refined",
    short_walk: bool = False,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Find the point that best predicts each legislator's votes, for fixed planes.

    This is the problem of Poole (2000), section 4. The refined method returns the best possible
    point in one dimension, and in two with up to 2,000 roll calls. In any dimension it finds a
    perfect point where there is one.

    Parameters
    ----------
    votes : DataArray, DataFrame or array
        Legislators by roll calls: 1 yea, 0 nay, NaN anything else. No filter is applied.
    normal : DataArray, DataFrame or array
        Roll calls by dimensions, pointing to the yea side. Rows are matched by label where they
        have labels. A roll call without a plane is left out.
    cutpoint : DataArray, Series or array
        Yea is predicted where ``ideal_point · normal > cutpoint``.
    radius : float, optional
        Points stay within this distance of the origin. It is 1 for the maps of the paper. For a
        wider map, such as that of `item_response`, it is by default the distance of the fit's
        farthest legislator, which the fit's ``cutpoint`` records. Plain numbers do not, and where
        some lie beyond ±1 the ball reaches a quarter further than 95% of them.
    method : {"refined", "paper"}
        ``"paper"`` is the legislator procedure, from the origin and two random starts.
    short_walk : bool, default False
        With ``method="paper"``, end each walk with the first round of the dimensions that gains
        no vote. That is quicker, but leaves several times the errors. The paper walks on until
        the point stops moving.
    seed, n_jobs, progress
        As in `optimal_classification`.

    Returns
    -------
    xarray.Dataset
        ``ideal_point``, the total ``errors``, ``legislator_errors``, and the other measures of fit
        of `optimal_classification`.

    Examples
    --------
    Place the president, who was not part of the fit, on the Senate's map:

    >>> import unfoldkit as uk
    >>> fit = uk.optimal_classification(uk.datasets.senate(109))
    >>> bush = uk.datasets.senate(109, president=True).sel(legislator=["BUSH (R USA)"])
    >>> placed = uk.place_legislators(bush, fit.normal, fit.cutpoint)
    >>> bool(placed.ideal_point.sel(dimension=1) > 0)
    True
    """
    search, rng = load_method(method), np.random.default_rng(check_whole("seed", seed, 0))
    rules = check_rules(method, short_walk=short_walk)
    votes = as_votes(votes)
    radius = getattr(cutpoint, "attrs", {}).get("radius") if radius is None else radius
    normal, cutpoint = unit_planes(normal, cutpoint, votes.indexes["rollcall"])
    sign = to_sign(votes.values)
    known = ~np.isnan(cutpoint)
    voted = sign[:, known].any(axis=1)
    dropped = Dropped(np.where(voted, "", "no votes"), np.where(known, "", "no cutting plane"))
    sign = _keep(sign, dropped, "a roll call with a cutting plane")
    planes = normal[known], cutpoint[known]
    radius = _reach(planes[1]) if radius is None else check_positive("radius", radius)
    with Work("placing legislators", n_jobs, progress) as work:
        inside = planes[0], (planes[1] / radius).clip(-1, 1)
        points = search.place_legislators(sign, *inside, rng, work, **rules.options()).points
    settings = {"model": "place_legislators", "method": method, "radius": radius, "seed": seed}
    space = Space(points * radius, *planes)
    return label_space(votes, sign, dropped, space, settings | rules.attrs(), {"converged": True})


def _reach(cutpoint: Array) -> float:
    """Guess a map's radius. A few planes that divide nobody may lie at any distance."""
    far = np.abs(cutpoint)
    return max(1.25 * float(np.quantile(far, 0.95)), 1.0) if far.max() > 1 + 1e-9 else 1.0


def unit_planes(normal: Table, cutpoint: Table, labels: pd.Index) -> tuple[Array, Array]:
    """Check planes and give their normals length 1. An unknown plane has a NaN cutpoint."""
    normals = coordinates_for(normal, labels, "rollcall", "normal")
    cutpoints = coordinates_for(cutpoint, labels, "rollcall", "cutpoint")
    if cutpoints.shape[1] != 1:
        raise DataError(
            f"cutpoint must be one number for each roll call, not {cutpoints.shape[1]}."
        )
    length = lengths(normals)
    if (length == 0).any():
        raise DataError(
            f"The normal of roll call {name_some(labels[length == 0])} is zero and has no "
            "direction. Use NaN to leave a roll call out."
        )
    return normals / length[:, None], cutpoints[:, 0] / length


def _keep(sign: Array, dropped: Dropped, holder: str) -> Array:
    sign = dropped.keep(sign)
    if not sign.any():
        raise DataError(f"No vote belongs to {holder}. Check the labels and the NaNs of both.")
    return sign
