"""Run R's oc beside unfoldkit, where it is installed."""

import functools
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

import unfoldkit as uk

RECORDED = Path(__file__).parents[1] / "tests" / "r-oc.csv"


class PeerFit(NamedTuple):
    """What R reports, and its predicted votes, which are NaN where it dropped a row or column."""

    errors: int
    seconds: float
    predicted: np.ndarray
    points: np.ndarray


def load(name: str) -> xr.DataArray:
    """Load a chamber by its name in the recorded results."""
    kind, _, number = name.rpartition("-")
    if kind in ("senate", "house"):
        return getattr(uk.datasets, kind)(int(number))
    return getattr(uk.datasets, name.replace("-", "_"))()


@functools.cache
def available() -> bool:
    """Say whether R's oc can run, and tell the user where it cannot."""
    command = ["Rscript", "-e", "library(oc)"]
    if shutil.which("Rscript") and subprocess.run(command, capture_output=True).returncode == 0:
        return True
    print("R's oc is not installed, so nothing is compared with it in this run.")
    return False


def fit(votes: xr.DataArray, n_dims: int) -> PeerFit:
    """Fit with R. Its time is that of the call to oc alone."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        votes.to_pandas().to_csv(folder / "votes.csv", header=False, index=False, na_rep="NA")
        script = Path(__file__).with_name("oc.R")
        subprocess.run(["Rscript", script, name, str(n_dims)], check=True, capture_output=True)
        legislators = pd.read_csv(folder / "legislators.csv")
        rollcalls = pd.read_csv(folder / "rollcalls.csv")
        seconds = float((folder / "seconds.txt").read_text())
    points = legislators.filter(regex=r"^coord\d+D$").to_numpy()
    errors = int(legislators[["wrongYea", "wrongNay"]].sum().sum())
    if n_dims == 1:
        # R's midpoints make more errors than it reports, so its ranking gets the best cuts instead.
        kept = votes.where(rollcalls["midpoints"].notna().to_numpy())
        return PeerFit(errors, seconds, uk.predict(uk.cutting_planes(kept, points)).values, points)
    normal = rollcalls.filter(like="normVector").to_numpy()
    side = np.sign(points @ normal.T - rollcalls["midpoints"].to_numpy())
    # oc does not say which side is yea: it is the one that agrees with the votes.
    side *= np.where(np.nansum(side * (2 * votes.values - 1), axis=0) < 0, -1, 1)
    return PeerFit(errors, seconds, np.where(np.isnan(side), np.nan, side > 0), points)
