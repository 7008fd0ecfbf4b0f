"""Fitted values, for any result that has them."""

import inspect
from typing import Any

import xarray as xr

from .errors import DataError
from .registry import ability


def predict(fit: xr.Dataset, *new: Any, **options: Any) -> Any:
    """Return a fit's fitted values, or its predictions for new data.

    Parameters
    ----------
    fit : xarray.Dataset
        A fit or a simulation.
    *new, **options
        After `max_score`: ``X``, new rows. After `threshold_unfolding`: new persons' ``choices`` or
        ``covariates``, new stimuli's ``features``, or ``stimulus_point={label: point}`` to move
        or add a stimulus. After `nominate` and `item_response`: ``probability=True``, for the
        chance of yea. The other methods take none.

    Returns
    -------
    xarray.DataArray or xarray.Dataset
        Values are given for missing cells too, and are NaN for what the fit dropped.

        - The roll-call models: 1 where ``ideal_point · normal > cutpoint``, else 0.
        - `max_score`: each row's category.
        - `mds`, `euclidean_unfolding` and CGM: the distances between the points.
        - `threshold_unfolding`: the probability of each pick. With anything new, a Dataset of the
          points, ``probability``, ``pick_rate``, ``share``, and the changes in those two. The
          model has no substitution: ``share_change`` only divides by a new total of picks, and
          does not say whom a new stimulus would take them from.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> fit = uk.optimal_classification(uk.datasets.rehnquist_court())
    >>> int(abs(uk.predict(fit) - fit.vote).sum()) == int(fit.errors)
    True
    """
    method = ability(fit, "predict", "predict")
    signature = inspect.signature(method)
    try:
        signature.bind(fit, *new, **options)
    except TypeError:
        takes = ", ".join(list(signature.parameters)[1:])
        raise DataError(
            f"For the result of {fit.attrs['model']}, predict takes the fit and "
            f"{f'any of: {takes}' if takes else 'nothing else'}."
        ) from None
    return method(fit, *new, **options)
