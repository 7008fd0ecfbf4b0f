"""The browser and Python work out the same formulas, on the same seeded gestures."""

import base64
import json
from dataclasses import is_dataclass

import numpy as np
import pytest

import unfoldkit as uk
from unfoldkit.widgets._formula import OPERATIONS
from unfoldkit.widgets._page import pack, script
from unfoldkit.widgets._scene import given

PLAY = """async ([source, packed, gestures]) => {
    const address = URL.createObjectURL(new Blob([source], {type: "text/javascript"}));
    const {unpack, filled, moved, OPERATIONS} = await import(address);
    const [hand] = await unpack(Uint8Array.from(atob(packed), letter => letter.charCodeAt(0)));
    let held = null;
    const found = gestures.map(gesture => {
        held = moved(hand, held, ...gesture);
        return filled([hand.patch, hand.sliders, hand.note], {...hand.start, ...held});
    });
    return JSON.stringify([Object.keys(OPERATIONS), found]);
}"""
CHAMBER = uk.simulate.votes(20, 30, noise=0.1, missing=0.1)
PICKS = uk.simulate.picks(30, 8, missing=0.1).choice
WIDGETS = {
    "cutting_plane": lambda: uk.widgets.cutting_plane(CHAMBER),
    "alpha_limits": lambda: uk.widgets.alpha_limits(CHAMBER),
    "cgm": uk.widgets.cgm,
    **{
        f"threshold in {n}": lambda n=n: uk.widgets.threshold(
            uk.threshold_unfolding(PICKS, n, starts=1, penalty=0.1, average=False)
        )
        for n in (1, 2, 3)
    },
}


def assert_alike(ours, theirs):
    """Texts must be equal. Numbers may differ by what packing rounds off."""
    ours = given(ours) if is_dataclass(ours) else ours
    if isinstance(ours, dict):
        assert ours.keys() == theirs.keys()
        for name in ours:
            assert_alike(ours[name], theirs[name])
    elif isinstance(ours, list):
        for pair in zip(ours, theirs, strict=True):
            assert_alike(*pair)
    elif np.asarray(ours).dtype.kind == "U":
        assert np.asarray(ours).tolist() == theirs
    else:
        np.testing.assert_allclose(np.array(theirs, float), ours, atol=1e-3)


@pytest.mark.parametrize("name", WIDGETS)
def test_every_mark_and_word_is_as_python_has_it(page, name):
    hand, rng = WIDGETS[name]()._scene(1).hand, np.random.default_rng(0)
    moves = rng.permutation(list(hand.moves) * 4).tolist()
    gestures = [(move, rng.normal(size=2).tolist(), int(rng.integers(8))) for move in moves]
    source = script(("dom", "unpack", "formula")) + "export { OPERATIONS };"
    packed = base64.b64encode(pack([hand])).decode()
    operations, found = json.loads(page.evaluate(PLAY, [source, packed, gestures]))
    assert set(operations) == set(OPERATIONS)
    held = None
    for gesture, theirs in zip(gestures, found, strict=True):
        held = hand.moved(held, *gesture)
        assert_alike(hand.fill([hand.patch, hand.sliders, hand.note], held), theirs)
