"""What the student can do to a cutting line and its voters, and the picture that answers."""

from dataclasses import replace

import numpy as np

from ..plot._style import SKY
from ._chamber import Disc, degrees
from ._cutting_plane_scenes import COUNT, EXACT_UP_TO, Line, Turning, Voters
from ._formula import (
    MARK,
    POINTER,
    Value,
    call,
    differ,
    held,
    place_of_least,
    say,
    take,
    total,
    where,
)
from ._scene import Hand, Scene, when_alone
from ._words import count, number, pair

# The names of what is held: a normal and the pivot about which the line turns, and the voters.
LINE, VOTERS = ("nx", "ny", "px", "py"), ("xs", "ys", "votes")


def hand_of(story: Turning) -> Hand:
    """Return the hand that all the steps of a search share."""
    nx, ny, px, py = map(held, LINE)
    voters = Voters(*map(held, VOTERS, story.voters))
    x, y = story.disc.holding(POINTER)

    # The line turns to point at the pointer, by the shorter way, unless that is on its pivot.
    dx, dy = POINTER[0] - px, POINTER[1] - py
    length = (dx**2 + dy**2) ** 0.5
    far, scale = length > 0.02 * story.disc.radius, where(dx * ny > dy * nx, 1, -1) / length
    turned = where(far, 0 - dy * scale, nx), where(far, dx * scale, ny), px, py
    others = differ(np.arange(len(story.vote)), MARK)
    moves = {
        "turn": dict(zip(LINE, turned, strict=True)),
        "slide": dict(zip(LINE, (nx, ny, x, y), strict=True)),
        "move": {"xs": where(others, voters.x, x), "ys": where(others, voters.y, y)},
        "flip": {"votes": where(others, voters.vote, 1 - voters.vote)},
    }
    edited = total(voters.unlike(story.voters))
    note = where(edited, "The search has not been run on your changes.", "")
    return Hand(moves, _attempt(story, voters, edited), note=note)


def at_line(hand: Hand, line: Line, disc: Disc) -> Hand:
    """Put the hand on the line that a step shows."""
    pivot = np.mean(disc.chord(*line, 1), axis=0)
    return replace(hand, start=dict(zip(LINE, [*line.normal, *pivot], strict=True)))


def _attempt(story: Turning, voters: Voters, edited: Value) -> Scene:
    """Draw the student's line, with yea on whichever side makes fewer errors."""
    nx, ny, px, py = map(held, LINE)
    upright = Line((nx, ny), nx * px + ny * py)
    side = where(2 * total(voters.wrong(upright)) > len(story.vote), -1, 1)
    line = Line((side * nx, side * ny), side * upright.cutpoint)
    wrong = voters.wrong(line)
    made, cuts = total(wrong), story.count_cuts(voters, line.normal)
    row, along = story.row(voters, line, wrong, cuts)
    either_way = call("min", cuts[1], len(story.vote) - cuts[1])
    lowest = take(either_way, place_of_least(either_way))
    advice = where(
        lowest < made,
        say("At this angle, sliding it could bring that down to {n}.", n=number(lowest, 0)),
        where(made, "No other cut at this angle does better, so try turning it.", "It is perfect."),
    )
    kept, exact = int(story.errors[story.best]), len(story.vote) <= EXACT_UP_TO
    standing = where(made < kept, "You have beaten the algorithm", "You have matched the algorithm")
    verdict = say(
        f" {{standing}}: it ends with {kept}, and the {story.rival} {'is' if exact else 'makes'} "
        f"{story.optimum}.",
        standing=where(made > kept, "The algorithm is ahead", standing),
    )
    caption = say(
        "Your line has the normal n = {n}, at {angle}°, and the cutpoint c = {c}. It makes "
        "{errors}. {advice}{verdict}",
        n=pair(line.normal),
        angle=number(degrees(line.normal), 1),
        c=number(line.cutpoint),
        errors=count(made, "error"),
        advice=advice,
        verdict=where(edited, "", verdict),
    )
    marks = [
        *story.crowd(voters, voters, line, wrong, "move"),
        *story.cutting_line(line, COUNT),
        *story.handles(upright, (px, py)),
        *along,
        story.tally.level("own", made, color=SKY, size=2, tip=["Your line's errors"]),
    ]
    title = say("Your line: {errors}", errors=count(made, "error"))
    hidden = "project", "build Ψ", "before", "fit", "next"
    gist = say("Your line makes {errors}. {advice}", errors=count(made, "error"), advice=advice)
    panels = story.map.titled(title), row
    return Scene(panels, marks, caption, patches=when_alone(gist), hide=hidden)
