"""How well dimension 1 of a map in two dimensions orders the members within each party.

Usage: python -m benchmarks.parties [S116_votes.csv ...]

Name Voteview's files of votes, each with its file of members beside it. Their Nokken–Poole scores
are the yardstick. With no file, it measures what the frame costs on planted maps.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit

import unfoldkit as uk

from . import peer, r_peers
from .held_out import HIDDEN

MODELS = uk.optimal_classification, uk.nominate, uk.item_response
FRAMES, RIM, TRIALS = ("line", "free"), 0.99, 20
Fitted = tuple[np.ndarray, np.ndarray]  # the points and the predicted votes


def fit_all(votes: xr.DataArray) -> dict[str, Fitted]:
    """Fit each of our models in each frame, and R's where they are installed."""
    fits = {}
    for model in MODELS:
        for frame in FRAMES:
            fit = model(votes, frame=frame, progress=False)
            fits[f"{model.__name__}, {frame}"] = fit.ideal_point.values, uk.predict(fit).values
    if peer.available():
        theirs = peer.fit(votes, 2)
        fits["oc"] = theirs.points, theirs.predicted
    if r_peers.installed("wnominate"):
        fits["wnominate"] = _wnominate(votes)
    return fits


def _wnominate(votes: xr.DataArray) -> Fitted:
    tables = r_peers.run("parametric.R", votes, "wnominate", 2)
    points = tables["legislators"].filter(regex=r"^coord").to_numpy()
    spread, midpoint = (tables["rollcalls"].filter(like=n).to_numpy() for n in ("spread", "midp"))
    slope = -spread * tables["utility"].to_numpy().ravel()[1:] ** 2
    lean = points @ slope.T - (slope * midpoint).sum(axis=1)
    return points, np.where(np.isnan(lean), np.nan, lean > 0)


def real(path: Path) -> pd.DataFrame:
    """Measure each fit on one chamber. Hidden votes count only where every fit predicts them."""
    votes = uk.read_votes(path)
    members = pd.read_csv(path.with_name(path.name.replace("votes", "members")))
    scores = members.drop_duplicates("icpsr").set_index("icpsr").nokken_poole_dim1
    theirs = pd.Series(scores.reindex(votes.icpsr.values).to_numpy())
    hidden = votes.notnull().values & (np.random.default_rng(0).random(votes.shape) < HIDDEN)
    guesses = {name: fit[1] for name, fit in fit_all(votes.where(~hidden)).items()}
    hidden &= ~np.isnan(sum(guesses.values()))
    rows = {}
    for name, (points, predicted) in fit_all(votes).items():
        first = pd.Series(points[:, 0]) * np.sign(theirs.corr(pd.Series(points[:, 0])))
        rows[name] = {
            **{party: first[votes.party.values == party].corr(theirs) for party in "DR"},
            "on_rim": (np.hypot(*points.T) > RIM).sum(),
            "errors": np.nansum(np.abs(predicted - votes.values)),
            "hidden_errors": (guesses[name] != votes.values)[hidden].sum(),
        }
    return pd.DataFrame(rows).T.rename_axis("fit")


def two_parties(
    height: float, seed: int, legislators: int = 100, rollcalls: int = 500
) -> tuple[np.ndarray, np.ndarray]:
    """Return the votes and points of two parties, which spread by `height` on dimension 2."""
    truth, rng = (
        uk.simulate.votes(legislators, rollcalls, seed=seed),
        np.random.default_rng([seed, 1]),
    )
    points = rng.normal(0, [0.15, height], (legislators, 2))
    points[:, 0] += np.resize([-0.55, 0.55], legislators)
    lean = points @ truth.normal.values.T - truth.cutpoint.values
    return (rng.random(lean.shape) < expit(15 * lean)).astype(float), points


def planted(seed: int) -> pd.DataFrame:
    """Return the r² of the dimension that each fit recovers less well."""
    disc = uk.simulate.votes(noise=0.1, seed=seed)
    designs = {"disc": (disc.vote.values, disc.ideal_point.values)}
    designs |= {f"parties, {height}": two_parties(height, seed) for height in (0.3, 0.15)}
    rows = {
        f"{model.__name__}, {frame}": {
            name: float(uk.procrustes(model(votes, frame=frame), points).r_squared.min())
            for name, (votes, points) in designs.items()
        }
        for model in MODELS
        for frame in FRAMES
    }
    return pd.DataFrame(rows).T.rename_axis("fit")


if __name__ == "__main__":
    if paths := [Path(name) for name in sys.argv[1:]]:
        table = pd.concat({path.name: real(path) for path in paths})
        print(table.round(2).to_string(), end="\n\n")
        fits, within = table.groupby("fit", sort=False), table[["D", "R"]].stack()
        summary = within.groupby("fit", sort=False).agg(["mean", "min"])
        print(summary.join(fits[["on_rim", "errors", "hidden_errors"]].mean()).round(2).to_string())
    else:
        table = pd.concat(planted(100 + seed) for seed in range(TRIALS))
        print(table.groupby("fit", sort=False).mean().round(3).to_string())
