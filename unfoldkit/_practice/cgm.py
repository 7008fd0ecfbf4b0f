"""One point's jump to its conditional global minimum, as in lesson 10."""

import numpy as np

from ..cgm._arithmetic.regions import trace_regions
from .dice import Dice
from .problem import ACCURACY, Givens, Problem, ask
from .words import added, listed, show, squares

REGIONS = "ABCDE"
SIGNS = "The signs are the wrong way round: s is +1 if the region is to the right of the point."


def attempt(dice: Dice) -> Problem | None:
    """Draw four fixed points and their distances, so that the loss has several valleys."""
    fixed = np.sort(dice.some(range(-5, 13), 4)) + 0.0
    distance = np.array(dice.whole(1, 12, 4)) + 0.0
    trace = trace_regions(fixed, distance, fixed[0])
    centroid, loss = trace["centroid"].values, trace["loss"].values  # quarters, and so exact
    inside = np.flatnonzero(centroid == trace["place"].values)
    best = loss.argmin()
    ties = np.isin(centroid, fixed).any() or (loss == loss[best]).sum() > 1
    if ties or len(inside) < 2 or not 0 < loss[best] < 50:
        return None

    signs = np.where(np.arange(4) < trace["n_plus"].values[:, None], 1, -1)
    requests = fixed + signs * distance
    misses = requests[best] - centroid[best]
    region, k = dice.one((1, 2, 3)), dice.one(range(4))
    side, operator = ("right", "+") if signs[region, k] > 0 else ("left", "−")
    request = ask(
        "request",
        f"In region {REGIONS[region]}, what is the request r of fixed point {k + 1}?",
        requests[region, k],
        f"The region is to the {side} of that point, so r = {show(fixed[k])} {operator} "
        f"{show(distance[k])}",
        [(2 * fixed[k] - requests[region, k], SIGNS)],
    )
    centroids = [
        ask(
            f"centroid_{letter.lower()}",
            f"What is the centroid of region {letter}?",
            centroid[j],
            f"The requests are {listed(requests[j])}. So c = ({added(requests[j])})/4",
            [
                (2 * fixed.mean() - centroid[j], SIGNS),
                (requests[j].sum(), "That is the sum of the requests. Take their average."),
                (requests[j].sum() / 5, "Divide by the number of fixed points, not of regions."),
                (trace["place"].values[j], "That is the region's edge. A centroid may be outside."),
            ],
        )
        for j, letter in enumerate(REGIONS)
    ]
    valleys = "; ".join(f"{REGIONS[j]}, with the loss {show(loss[j])}" for j in inside)
    place = ask(
        "best_place",
        "Where does the point go?",
        trace["best"].item(),
        f"These regions hold their own centroids: {valleys}. The smallest loss is in "
        f"{REGIONS[best]}, at c",
        [
            *((c, "That is a local minimum. Another valley is deeper.") for c in centroid[inside]),
            *((c, "That centroid is outside its own region, so cross it out.") for c in centroid),
        ],
    )
    least = ask(
        "loss",
        "What is its loss there?",
        loss[best],
        f"Take the centroid from each request, and square: {squares(misses)}",
        [
            (loss[best] / 4, "The loss is the sum of the squares, and not their average."),
            (np.abs(misses).sum(), "Square each difference before you add."),
            *((other, "That is the loss in another valley.") for other in loss[inside]),
        ],
    )
    return Problem(
        "cgm",
        "The best place for one point",
        (
            "Four points are fixed on a line, and cut it into the regions A to E, from left to "
            "right. A fifth point wants to be at these distances from them. Find its conditional "
            f"global minimum. {ACCURACY}",
        ),
        Givens(
            ("Fixed point", "Place z", "Distance d"),
            tuple((str(k + 1), show(fixed[k]), show(distance[k])) for k in range(4)),
        ),
        (request, *centroids, place, least),
    )
