"""How often 95% bootstrap regions hold the truth, in simulated data sets.

Usage: python -m benchmarks.region_coverage [--samples N] [--replicates N] [WORD ...]

It runs the designs whose names contain one of the words, or all. To add a model, add one entry to
`DESIGNS`: a function that takes a seed, and returns a fit and the truth behind its data.
"""

import argparse
import functools
import itertools
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit, ndtr

import unfoldkit as uk
from unfoldkit._core.procrustes import best_motion
from unfoldkit.inference._bootstrap import plan_for
from unfoldkit.inference._replicates import METHODS

from .parties import two_parties

POPULATION = 20_000
VARIABLES = "stimulus_point", "ideal_point", "covariate_coefficient"
Design = Callable[[int], tuple[xr.Dataset, xr.Dataset]]


def ratings(dissimilarity: str, level: str, persons: int, n_dims: int = 2) -> Design:
    """Sample from a new population that rates 12 stimuli. The truth is the map of all of it."""
    scale = functools.partial(uk.mds, dissimilarity=dissimilarity, level=level, better="higher")

    def simulate(seed: int) -> tuple[xr.Dataset, xr.Dataset]:
        everyone = uk.simulate.ratings(POPULATION, n_dims=n_dims, seed=seed).rating.values
        drawn = np.random.default_rng(seed).integers(POPULATION, size=persons)
        return scale(everyone[drawn], n_dims), scale(everyone, n_dims)

    return simulate


def anes(seed: int) -> tuple[xr.Dataset, xr.Dataset]:
    """Let the 2004 respondents stand in for a population, whose two camps invite a collapse."""
    everyone = uk.datasets.anes(2004)
    drawn = np.random.default_rng(seed).integers(len(everyone), size=len(everyone))
    scale = functools.partial(uk.mds, dissimilarity="los", better=everyone.attrs["better"])
    return scale(everyone.values[drawn]), scale(everyone.values)


def planted(
    fit: Callable[..., xr.Dataset], simulate: Callable[..., xr.Dataset], *size: int, **how: object
) -> Design:
    """Fit the data of a simulation, whose `size` ends in the number of dimensions."""

    def design(seed: int) -> tuple[xr.Dataset, xr.Dataset]:
        truth = simulate(*size, **how, seed=seed)
        data = next(
            truth[name] for name in ("vote", "distance", "choice", "rating") if name in truth
        )
        return fit(data, size[-1], progress=False), truth

    return design


def careers(seed: int) -> tuple[xr.Dataset, xr.Dataset]:
    """Let 60 legislators serve in two terms of 80 roll calls, with a third of each chamber new."""
    truth = uk.simulate.votes(60, 160, noise=0.1, seed=seed)
    terms = {1: truth.vote[:45, :80], 2: truth.vote[15:, 80:]}
    fit = uk.common_space(terms, progress=False)
    return fit, truth.sel(legislator=fit.legislator.values)


def by_nominate(legislators: int, rollcalls: int, n_dims: int, seed: int) -> xr.Dataset:
    """Draw votes by W-NOMINATE's own rule, with β = 15 and weights of a half."""
    truth = uk.simulate.votes(legislators, rollcalls, n_dims, seed=seed)
    rng, points = np.random.default_rng([seed, 1]), truth.ideal_point.values[:, None]
    midpoint = (truth.normal * truth.cutpoint).values
    spread = truth.normal.values * rng.uniform(0.2, 1, (rollcalls, 1))
    yea, nay = (np.exp(((points - midpoint + s) ** 2).sum(axis=2) / -8) for s in (spread, -spread))
    vote = rng.random(yea.shape) < expit(15 * (yea - nay))
    return truth.assign(vote=truth.vote.copy(data=vote.astype(float)))


def by_probit(legislators: int, rollcalls: int, n_dims: int, seed: int) -> xr.Dataset:
    """Draw votes by the item response model's own rule, from normal points."""
    rng = np.random.default_rng(seed)
    points = rng.standard_normal((legislators, n_dims))
    lean = points @ rng.normal(0, 1.2, (n_dims, rollcalls)) - rng.normal(0, 0.7, rollcalls)
    vote = (rng.random(lean.shape) < ndtr(lean)).astype(float)
    return xr.Dataset(
        {
            "vote": (("legislator", "rollcall"), vote),
            "ideal_point": (("legislator", "dimension"), points),
        }
    )


def polarized(model: Callable[..., xr.Dataset], stretch: bool) -> Design:
    """Fit two distant parties, whose map is so thin that its frame follows a line.

    No votes can tell how tall such a map is. With `stretch`, the truth is given the fit's shape.
    """

    def design(seed: int) -> tuple[xr.Dataset, xr.Dataset]:
        vote, points = two_parties(0.15, seed, 100, 300)
        fit, affine = model(vote, progress=False), np.column_stack([points, np.ones(100)])
        if stretch:
            points = affine @ np.linalg.lstsq(affine, fit.ideal_point.values, rcond=None)[0]
        return fit, fit.ideal_point.copy(data=points).to_dataset()

    return design


def covariates(seed: int) -> tuple[xr.Dataset, xr.Dataset]:
    """Let three covariates place 150 persons, who pick among 12 stimuli."""
    truth = uk.simulate.picks(150, 12, n_covariates=3, seed=seed)
    return uk.threshold_unfolding(truth.choice, covariates=truth.covariates, progress=False), truth


def sampled(
    model: Callable[..., xr.Dataset], load: Callable[[], xr.DataArray], unit: str, size: int
) -> Design:
    """Sample persons or roll calls from a real table. The truth is the map of the whole table."""

    @functools.cache
    def whole() -> tuple[xr.DataArray, xr.Dataset]:
        table, shared = load(), "stimulus_point" if unit == "person" else "ideal_point"
        return table, model(table.values, 2, progress=False)[[shared]]

    def design(seed: int) -> tuple[xr.Dataset, xr.Dataset]:
        table, truth = whole()
        drawn = np.random.default_rng(seed).integers(table.sizes[unit], size=size)
        return model(table.isel({unit: drawn}).values, 2, progress=False), truth

    return design


def senate() -> xr.DataArray:
    """Load the members of the 90th Senate who voted on 70% of its roll calls."""
    votes = uk.datasets.senate(90)
    return votes[np.isfinite(votes.values).mean(axis=1) > 0.7]


THERMOMETERS = functools.partial(uk.euclidean_unfolding, better="higher")
VOTES, DISTANCES = uk.simulate.votes, uk.simulate.distances
INTERVAL = functools.partial(uk.euclidean_unfolding, level="interval")
DESIGNS: dict[str, Design] = {
    "mds, ratio": ratings("euclidean", "ratio", 500),
    "mds, interval": ratings("euclidean", "interval", 500),
    "mds, ordinal": ratings("euclidean", "ordinal", 500),
    "mds, ordinal, 100 persons": ratings("euclidean", "ordinal", 100),
    "mds, ordinal, 1-D": ratings("euclidean", "ordinal", 500, 1),
    "mds, Pearson": ratings("pearson", "ordinal", 500),
    "mds, line of sight": ratings("los", "ordinal", 500),
    "mds, ANES 2004": anes,
    "classification, 2-D": planted(uk.optimal_classification, VOTES, 100, 300, 2, noise=0.1),
    "classification, small": planted(uk.optimal_classification, VOTES, 50, 150, 2, noise=0.15),
    "classification, ranks": planted(uk.optimal_classification, VOTES, 50, 200, 1, noise=0.1),
    "cgm, scaling": planted(uk.cgm_scaling, DISTANCES, 20, 1, noise=0.25, error="normal"),
    "cgm, city blocks": planted(uk.cgm_scaling, DISTANCES, 20, 2, noise=0.25, error="normal"),
    "cgm, unfolding": planted(uk.cgm_unfolding, DISTANCES, 12, 1, n_persons=60, noise=0.25),
    "threshold, 150 persons": planted(uk.threshold_unfolding, uk.simulate.picks, 150, 12, 2),
    "threshold, 500 persons": planted(uk.threshold_unfolding, uk.simulate.picks, 500, 20, 2),
    "threshold, covariates": covariates,
    "nominate, its own votes": planted(uk.nominate, by_nominate, 60, 150, 2),
    "nominate, cutting lines": planted(uk.nominate, VOTES, 100, 200, 2, noise=0.1),
    "item response, its own votes": planted(uk.item_response, by_probit, 60, 150, 2),
    "item response, cutting lines": planted(uk.item_response, VOTES, 100, 200, 2, noise=0.1),
    "common space": careers,
    "euclidean, ordinal": planted(uk.euclidean_unfolding, uk.simulate.ratings, 100, 12, 2),
    "euclidean, interval": planted(INTERVAL, uk.simulate.ratings, 60, 10, 2, noise=6),
    "parties: counts, stretched": polarized(uk.optimal_classification, True),
    "parties: counts, as planted": polarized(uk.optimal_classification, False),
    "parties: chances, stretched": polarized(uk.nominate, True),
    "parties: chances, as planted": polarized(uk.nominate, False),
    "real: French ballots": sampled(
        uk.threshold_unfolding, uk.datasets.french_approval, "person", 300
    ),
    "real: Scotch": sampled(uk.threshold_unfolding, uk.datasets.scotch, "person", 400),
    "real: thermometers": sampled(THERMOMETERS, lambda: uk.datasets.anes(2004), "person", 120),
    "real: Senate, W-NOMINATE": sampled(uk.nominate, senate, "rollcall", 250),
    "real: Senate, probit": sampled(uk.item_response, senate, "rollcall", 250),
}


def in_frame(truth: xr.Dataset, fit: xr.Dataset) -> list[xr.DataArray]:
    """Move the true points and slopes onto the fit's, as far as the model leaves its frame open."""
    plan = plan_for(fit, "This benchmark")
    names = [name for name in VARIABLES if name in truth and name in plan.points + plan.slopes]
    true = {name: truth[name].values for name in names}
    if fit.attrs.get("normalize"):
        # No votes can tell a stretched item response map from the original. The fit is defined to
        # have uncorrelated dimensions of variance 1, so that is the truth that it estimates.
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(true["ideal_point"].T)))
        true["ideal_point"] = true["ideal_point"] @ axes / np.sqrt(variances)
    rotation, dilation, shift = best_motion(
        true[names[0]],
        fit[names[0]].values,
        rotate=plan.align == "rotation",
        dilate=plan.align != "none" and plan.dilate,
    )
    return [
        fit[name].copy(data=dilation * values @ rotation + shift * (name in plan.points))
        for name, values in true.items()
    ]


def share_inside(boot: xr.Dataset, true: xr.DataArray, method: str) -> float:
    """Return the share of the true points in their regions, or of legislators' true ranks."""
    regions = uk.confidence_regions(boot, variable=str(true.name), method=method)
    if "rank_lower" in regions and "legislator" in regions.dims:
        rank = true.isel(dimension=0).to_series().rank().to_numpy()
        return float(((regions.rank_lower <= rank) & (rank <= regions.rank_upper)).mean())
    along_axes = ((true - regions.center) * regions.direction).sum("dimension")
    squared = ((along_axes / regions.semi_axis) ** 2).sum("axis", skipna=False)
    return float((squared <= 1).sum() / squared.count())


def bootstraps(design: Design, replicates: int) -> Iterator[list[dict[str, object]]]:
    """Yield for each seed a row for each variable; none where a user would have been warned."""
    for seed in itertools.count():
        try:
            with warnings.catch_warnings(action="error", category=uk.FitWarning):
                fit, truth = design(seed)
                boot = uk.bootstrap(fit, replicates, seed=seed, progress=False)
        except (uk.DataError, uk.FitWarning):
            yield []
        else:
            yield [
                {"variable": true.name} | {m: 100 * share_inside(boot, true, m) for m in METHODS}
                for true in in_frame(truth, fit)
            ]


def measure(design: Design, samples: int, replicates: int) -> pd.DataFrame:
    """Average over this many data sets. Those that are refused are counted apart."""
    rows, refused = [], 0
    for tried, found in enumerate(bootstraps(design, replicates), 1):
        rows, refused = rows + found, refused + (not found)
        if tried - refused == samples or refused > 5 * samples:
            break
    shares = pd.DataFrame(rows).groupby("variable", sort=False)
    ours, papers = shares["refined"], shares["paper"]
    table = {"covered": ours.mean(), "s.e.": ours.sem(), "paper": papers.mean(), "refused": refused}
    return pd.DataFrame(table)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", default=[""])
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--replicates", type=int, default=200)
    given = parser.parse_args()
    for title, one in DESIGNS.items():
        if any(word in title for word in given.words):
            for name, row in measure(one, given.samples, given.replicates).round(1).iterrows():
                figures = (f"{key} {value:<6g}" for key, value in row.items())
                print(f"{title:29} {name:21}", *figures, flush=True)
