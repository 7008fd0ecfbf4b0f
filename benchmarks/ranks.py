"""How far ranks on a line, and the rim of a map in two dimensions, can be trusted."""

import numpy as np
import pandas as pd
import xarray as xr

import unfoldkit as uk

from . import peer

SENATES, SEEDS, TRIALS = range(80, 105), 10, 20
DESIGNS = [(100, 500, 0.05), (100, 500, 0.15), (100, 150, 0.25), (30, 200, 0.1), (435, 300, 0.1)]
# Terms, seats, roll calls in each, members replaced after each, and the share of wrong votes.
POOLED = [
    (10, 50, 100, 8, 0.1),
    (6, 100, 200, 30, 0.1),
    (20, 12, 150, 6, 0.1),
    (30, 50, 60, 8, 0.15),
]
RIM = 5


def nokken_poole(senate: int, icpsr: np.ndarray) -> pd.Series:
    """Return the first dimension of Nokken and Poole's scores, as Voteview publishes them."""
    members = pd.read_csv(uk.datasets.download(["senate-members.csv"])[0])
    scores = members[members.congress == senate].set_index("icpsr").nokken_poole_dim1
    return scores.reindex(icpsr).reset_index(drop=True)


def real(senate: int, n_dims: int, steady: bool) -> dict[str, object]:
    """Compare one Senate's first dimension with Nokken and Poole's, and across seeds."""
    votes, name = uk.datasets.senate(senate), f"senate-{senate:03d}"
    fits = [uk.optimal_classification(votes, n_dims, steady=steady, seed=n) for n in range(SEEDS)]
    theirs = nokken_poole(senate, votes.icpsr.values)
    # A map's axes are arbitrary, so take the direction that agrees best with their dimension.
    points = [fit.ideal_point.values for fit in fits]
    known = theirs.notna().values & ~np.isnan(points[0][:, 0])
    centred = theirs[known] - theirs[known].mean()
    along = np.linalg.lstsq(points[0][known], centred, rcond=None)[0]
    ranks = pd.DataFrame([one[known] @ along for one in points]).T.rank()
    ours, theirs = ranks[0], theirs[known].rank().reset_index(drop=True)
    rim = (ours <= RIM) | (ours > len(ours) - RIM)
    recorded = pd.read_csv(peer.RECORDED, index_col=["data", "n_dims"]).errors
    return {
        "n_dims": n_dims,
        "steady": steady,
        "errors_over_R": int(fits[0].errors) / recorded[name, n_dims],
        "spearman": ours.corr(theirs),
        "rim_25_places_off": int(((ours - theirs).abs()[rim] > 25).sum()),
        "moved_by_seed": (ranks.max(axis=1) - ranks.min(axis=1)).max(),
    }


def simulated(legislators: int, rollcalls: int, noise: float, seed: int) -> dict[str, object]:
    """Try the ranges on one chamber."""
    truth = uk.simulate.votes(legislators, rollcalls, 1, noise=noise, seed=seed)
    name = f"{legislators} × {rollcalls}, noise {noise}"
    return _ranges(name, truth.vote.to_pandas(), truth.ideal_point)


def pooled(
    n_terms: int, seats: int, rollcalls: int, replaced: int, noise: float, seed: int
) -> dict[str, object]:
    """Try them on one table of many terms. No constant has seen these seeds."""
    how = {"replaced": replaced, "noise": noise, "seed": 1000 + seed}
    terms, truth = uk.simulate.history(n_terms, seats, rollcalls, 1, **how)
    table = pd.concat([one.to_pandas() for one in terms.values()], axis=1, ignore_index=True)
    return _ranges(f"{n_terms} terms of {seats} × {rollcalls}, noise {noise}", table, truth)


def _ranges(name: str, votes: pd.DataFrame, truth: xr.DataArray) -> dict[str, object]:
    """Count how often the range holds the planted rank, and measure its width."""
    planted = truth[:, 0].to_series().rank()[votes.index]
    fit = uk.optimal_classification(votes, 1, polarity=planted.idxmax())
    low, high = fit.rank_low.to_series(), fit.rank_high.to_series()
    middle = (planted / len(votes)).between(0.25, 0.75)
    return {
        "design": name,
        "holds": planted.between(low, high).mean(),
        "width_in_the_middle": (high - low)[middle].mean(),
        "width_outside": (high - low)[~middle].mean(),
    }


if __name__ == "__main__":
    settings = (1, True), (1, False), (2, True)
    rows = pd.DataFrame(real(senate, *one) for one in settings for senate in SENATES)
    print(rows.groupby(["n_dims", "steady"]).agg(["mean", "max"]).round(4).T.to_string())
    designs = [(simulated, one) for one in DESIGNS] + [(pooled, one) for one in POOLED]
    rows = pd.DataFrame(run(*design, seed) for run, design in designs for seed in range(TRIALS))
    print(rows.groupby("design", sort=False).mean().round(3).to_string())
