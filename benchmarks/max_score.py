"""Maximum score: nearness to the truth, coverage, the search's optimum, and time beside probit.

Name the parts to run (speed, accuracy, coverage, optimum), or none for all. Times are CPU times.
"""

import statistics
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm

import unfoldkit as uk

PROBLEMS = 100
ERRORS = "normal", "uniform", "chi-square", "bimodal", "near-end"
# For each design of Poole's (1997) Table 2, the noise that gives about its probit's printed count.
NOISE = 0.19, 0.14, 0.14, 0.32, 0.32, 0.30, 0.17, 0.18, 0.06
TRIALS, REFINED_TRIALS, DATA_SETS, REPLICATES = 50, 10, 400, 20
COVERAGE = [(100, 5, "normal"), (100, 2, "uniform"), (400, 3, "normal")]


def timed(function: Callable[..., Any], *data: Any, **options: Any) -> tuple[Any, float]:
    """Return a call's result and its CPU seconds."""
    start = time.process_time()
    return function(*data, **options), time.process_time() - start


def peer_correct(model: Any, X: np.ndarray, y: np.ndarray) -> int:
    """Count the rows that a model of statsmodels classifies."""
    return int(((model(y, sm.add_constant(X)).fit(disp=0).predict() > 0.5) == y).sum())


def small(seed: int) -> dict[str, float]:
    """Fit 60 rows and 3 predictors, with each kind of error at 10%, 20% and 30% in turn."""
    noise, error = (0.1, 0.2, 0.3)[seed % 3], ERRORS[seed % 5]
    truth = uk.simulate.outcomes(60, 3, noise=noise, error=error, seed=seed)
    X, y = truth.predictor.values, truth.outcome.values
    fit, seconds = timed(uk.max_score, X, y, method="refined")
    best, proof_seconds = timed(uk.max_score, X, y, exact=True, time_limit=600, progress=False)
    peer = max(peer_correct(model, X, y) for model in (sm.Probit, sm.Logit))
    return {
        "proof finished": bool(best.optimal),
        "refined is optimal": bool(fit.correct == best.correct),
        "default is optimal": bool(uk.max_score(X, y).correct == best.correct),
        "paper is optimal": bool(uk.max_score(X, y, method="paper").correct == best.correct),
        "probit or logit is optimal": bool(peer == best.correct),
        "refined below probit or logit": bool(fit.correct < peer),
        "refined, seconds": seconds,
        "proof, seconds": proof_seconds,
    }


def optimum() -> pd.DataFrame:
    """Take the means over small problems whose optimum is proved."""
    return pd.DataFrame(map(small, range(PROBLEMS))).mean().to_frame("mean")


def large(rows: int) -> dict[str, float]:
    """Fit 10 predictors with 15% noise. Times are medians of three."""
    truth = uk.simulate.outcomes(rows, 10, noise=0.15)
    X, y = truth.predictor.values, truth.outcome.values
    fits = [timed(uk.max_score, X, y, progress=False) for _ in range(3)]
    probits = [timed(peer_correct, sm.Probit, X, y) for _ in range(3)]
    seconds, probit_seconds = (statistics.median(t for _, t in runs) for runs in (fits, probits))
    return {
        "rows": rows,
        "correct": int(fits[0][0].correct),
        "probit_correct": probits[0][0],
        "seconds": seconds,
        "times_probit": seconds / probit_seconds,
    }


def speed() -> pd.DataFrame:
    """Time the default beside statsmodels' probit."""
    return pd.DataFrame(map(large, (10_000, 100_000))).set_index("rows")


def accuracy() -> pd.DataFrame:
    """Return the mean degrees from the true normal, and the mean count, on Table 2's designs."""
    rows = []
    designs = uk.datasets.table("poole-1997", 2).to_pandas()[["error", "n_variables", "share"]]
    for (error, size, share), noise in zip(designs.itertuples(index=False), NOISE, strict=True):
        for seed in range(TRIALS):
            truth = uk.simulate.outcomes(
                100, size, share=share, noise=noise, error=error, seed=seed
            )
            X, y = truth.predictor.values, truth.outcome.values
            for method in ["paper", "central", "smoothed"] + ["refined"] * (seed < REFINED_TRIALS):
                fit = uk.max_score(X, y, method=method)
                cosine = (
                    fit.coefficient.values @ truth.normal.values / np.linalg.norm(fit.coefficient)
                )
                rows.append(
                    (error, size, share, method, np.degrees(np.arccos(cosine)), int(fit.correct))
                )
    names = ["error", "predictors", "share", "method"]
    table = pd.DataFrame(rows, columns=[*names, "degrees", "correct"])
    return table.groupby(names, sort=False).mean().unstack(sort=False)


def covered(rows: int, size: int, error: str, seed: int) -> dict[str, float]:
    """Return the shares of one data set's 95% intervals that hold the planted values."""
    truth = uk.simulate.outcomes(rows, size, noise=0.15, error=error, seed=seed)
    X, y = truth.predictor.values, truth.outcome.values
    scale = np.linalg.norm(truth.normal.values * X.std(axis=0))
    planted = {
        "coefficient": truth.normal.values / scale,
        "cutpoint": truth.cutpoint.values / scale,
    }
    boot = uk.bootstrap(uk.max_score(X, y), REPLICATES, seed=seed, progress=False)
    smoothed, found = uk.max_score(X, y, method="smoothed"), {}
    for (name, value), prefix in zip(planted.items(), ("", "cutpoint_"), strict=True):
        region = uk.confidence_regions(boot, variable=name)
        inside = (region.lower.values <= value) & (value <= region.upper.values)
        near = np.abs(smoothed[name] - value) <= 1.96 * smoothed[f"{prefix}standard_error"]
        found |= {f"default {name}": inside.mean(), f"smoothed {name}": float(near.mean())}
    return found


def coverage() -> pd.DataFrame:
    """Return how often, in percent, the bootstrap's and the smoothed method's intervals hold."""
    means = [
        pd.DataFrame(covered(*design, seed) for seed in range(DATA_SETS)).mean()
        for design in COVERAGE
    ]
    return 100 * pd.DataFrame(means, pd.MultiIndex.from_tuples(COVERAGE))


if __name__ == "__main__":
    warnings.simplefilter("ignore", uk.FitWarning)
    large(100)  # load the libraries
    parts = {part.__name__: part for part in (speed, accuracy, coverage, optimum)}
    for wanted in sys.argv[1:] or parts:
        print(parts[wanted]().round(2).to_string(), flush=True)
