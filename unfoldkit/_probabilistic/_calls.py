"""`nominate` and `item_response`: check the input, and fit."""

import warnings
from collections.abc import Hashable, Iterable

import xarray as xr

from .._core.errors import FitWarning, check_choice, check_positive
from .._core.types import Table
from .._core.work import Work
from .._rollcalls.chamber import prepare
from .._rollcalls.frame import FRAMES
from ._fit import fit_item_response, fit_nominate


def nominate(
    votes: Table,
    n_dims: int = 2,
    *,
    beta: float = 15.0,
    penalty: float = 1.0,
    frame: str = "line",
    min_minority: float = 0.025,
    min_votes: int | None = None,
    polarity: Hashable | Iterable[Hashable] = None,
    start: Table | xr.Dataset | None = None,
    max_iterations: int = 2000,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Fit W-NOMINATE, in which legislators tend to vote for the nearer of two outcomes.

    A legislator at x gives an outcome at z the utility β exp(−½ Σ wₖ² (xₖ − zₖ)²). A roll call's
    yea outcome is ``midpoint − spread`` and its nay outcome ``midpoint + spread``. The log odds of
    yea are the first utility less the second (Poole and Rosenthal 1997). Points and midpoints stay
    within the unit ball.

    Parameters
    ----------
    votes : DataArray, DataFrame or array
        Legislators by roll calls: 1 yea, 0 nay, NaN anything else.
    n_dims : int, default 2
        The number of dimensions, from 1 to 10.
    beta : float, default 15
        Where β starts. Each weight starts at 0.5. These are the starts of R's ``wnominate``.
    penalty : float, default 1
        How firmly β and the weights are held near their starts. On real votes the likelihood
        alone would raise them without end. The default gives maps close to R's; 0.01 gives a
        higher likelihood, and points that huddle nearer the centre.
    frame : {"line", "free"}
        R's ``wnominate`` fits one dimension first, and stops before its points have gone far from
        there. ``"line"`` gives much the same map, by tying the first dimension to the fit in one
        dimension wherever that dimension dominates the votes. ``"free"`` climbs to the top with no
        such tie. In a polarized chamber that can scramble a party's order, and crowd the rim.
    min_minority, min_votes, polarity, start, seed, n_jobs, progress
        As in `optimal_classification`.
    max_iterations : int, default 2000
        The most steps to take. A Senate needs about 60.

    Returns
    -------
    xarray.Dataset
        - ``ideal_point``, ``midpoint``, ``spread``, ``beta`` and ``weight``.
        - ``log_likelihood``, without the penalty; and the geometric mean probability of the votes
          cast, as ``gmp``, ``legislator_gmp`` and ``rollcall_gmp``.
        - As in `optimal_classification`: ``normal`` and ``cutpoint``, where the odds are even;
          ``errors`` and the other counts; ``line_point``; ``eigenvalue``; ``converged``; and
          ``vote``.

        Standard errors come from `bootstrap`, which draws new votes from the fitted probabilities.

    Raises
    ------
    DataError
        For votes that cannot be scaled, with the cause and the remedy.

    Warns
    -----
    FitWarning
        If the climb did not converge, or the votes cannot fill every dimension.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> fit = uk.nominate(uk.datasets.rehnquist_court(), 1, polarity="Scalia")
    >>> str(fit["rank"].idxmin().values), round(float(fit.gmp), 1)
    ('Stevens', 0.8)
    """
    beta, penalty = check_positive("beta", beta), check_positive("penalty", penalty)
    check_choice("frame", frame, FRAMES)
    chamber = prepare(votes, n_dims, min_minority, min_votes, polarity, start, max_iterations, seed)
    with Work("W-NOMINATE", n_jobs, progress) as work:
        return _checked(fit_nominate(chamber, work, beta, penalty, frame))


def item_response(
    votes: Table,
    n_dims: int = 2,
    *,
    normalize: bool = True,
    frame: str = "line",
    min_minority: float = 0.025,
    min_votes: int | None = None,
    polarity: Hashable | Iterable[Hashable] = None,
    start: Table | xr.Dataset | None = None,
    max_iterations: int = 2000,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Fit the two-parameter item response model of Clinton, Jackman and Rivers (2004).

    The chance of yea is Φ(``discrimination · ideal_point − difficulty``), where Φ is the normal
    distribution function. The priors are those of R's ``pscl::ideal``: normal about 0, with
    variance 1 for a point's coordinates and 25 for a roll call's parameters. The estimate is the
    mode of the posterior.

    Parameters
    ----------
    votes : DataArray, DataFrame or array
        Legislators by roll calls: 1 yea, 0 nay, NaN anything else.
    n_dims : int, default 2
        The number of dimensions, from 1 to 10.
    normalize : bool, default True
        Give each dimension mean 0 and variance 1, which changes no probability. False keeps the
        mode's own origin and scale, which depend on how many roll calls there are.
    frame : {"line", "free"}
        Turning the map changes no probability. ``"line"`` turns it until its first dimension is
        nearest to the fit in one dimension, and ``"free"`` until its first dimension is the widest.
    min_minority, min_votes, polarity, start, seed, n_jobs, progress
        As in `optimal_classification`.
    max_iterations : int, default 2000
        The most steps to take. A Senate needs about 60.

    Returns
    -------
    xarray.Dataset
        - ``ideal_point``, ``discrimination`` and ``difficulty``.
        - ``standard_error`` of each coordinate of each point, from the posterior's curvature. A
          95% interval reaches 1.96 of them to either side.
        - ``log_likelihood``, without the priors; and the geometric mean probability of the votes
          cast, as ``gmp``, ``legislator_gmp`` and ``rollcall_gmp``.
        - As in `optimal_classification`: ``normal`` and ``cutpoint``, where the odds are even;
          ``errors`` and the other counts; ``line_point``; ``eigenvalue``; ``converged``; and
          ``vote``.

    Raises
    ------
    DataError
        For votes that cannot be scaled, with the cause and the remedy.

    Warns
    -----
    FitWarning
        If the climb did not converge, or the votes cannot fill every dimension.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> fit = uk.item_response(uk.datasets.rehnquist_court(), 1, polarity="Scalia")
    >>> str(fit["rank"].idxmin().values), fit.standard_error.dims
    ('Stevens', ('legislator', 'dimension'))
    """
    check_choice("normalize", normalize, (True, False))
    check_choice("frame", frame, FRAMES)
    chamber = prepare(votes, n_dims, min_minority, min_votes, polarity, start, max_iterations, seed)
    with Work("item response", n_jobs, progress) as work:
        return _checked(fit_item_response(chamber, work, normalize, frame))


def _checked(fit: xr.Dataset) -> xr.Dataset:
    if not fit["converged"]:
        warnings.warn(
            f"The likelihood was still rising after {fit.attrs['max_iterations']} iterations. "
            "Raise max_iterations.",
            FitWarning,
            stacklevel=3,
        )
    return fit
