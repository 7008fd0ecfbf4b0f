"""Each problem is solved again from its text alone, by brute force and without the library."""

import functools
import hashlib
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unfoldkit as uk
from unfoldkit._practice import TOPICS, make_problem, mark


def numbers(text):
    return np.array(re.findall(r"-?\d+(?:\.\d+)?", text.replace("−", "-")), float)


def column(problem, k):
    return np.squeeze([numbers(row[k]) for row in problem.table.rows])


def says(problem, word):
    return np.array([row[-1] == word for row in problem.table.rows])


def asked_about(problem):
    return next(i for i, row in enumerate(problem.table.rows) if row[0] in problem.steps[-1][1])


def only_best(scores):
    """Return the place of the lowest score, which no other may tie."""
    first, second = np.argsort(scores)[:2]
    assert scores[second] - scores[first] > 1e-6
    return first


# Each solver passes every number that a student would write down through `carry`.


def cutting_plane(problem, carry):
    points, yea, start = column(problem, 1), says(problem, "yea"), numbers(problem.statement[0])
    places = np.sort(points @ start)
    assert np.diff(places).min() > 0
    cuts = [-1, *(places[1:] + places[:-1]) / 2, 99]
    lines = [(side * start, side * cut) for cut in cuts for side in (1, -1)]
    normal, cut = lines[only_best([((points @ n > c) != yea).sum() for n, c in lines])]
    beyond = points @ normal - cut
    psi = points - np.outer(beyond * ((beyond > 0) == yea), normal)
    u, v = (psi - carry(psi.mean(axis=0))).T
    a, b, c = carry(np.array([u @ u, u @ v, v @ v]))
    spread = carry((a + c) / 2 - math.hypot((a - c) / 2, b))
    turned = np.array([b, spread - a]) / math.hypot(b, spread - a)
    turned = carry(turned * np.sign(turned @ normal))
    return [cut, *psi.mean(axis=0), a, b, c, spread, *turned, points[asked_about(problem)] @ turned]


def alpha_limits(problem, carry):
    p, q = numbers(problem.statement[0]).reshape(2, 2)
    normals, cutpoints, yea = column(problem, 1), column(problem, 2), says(problem, "yea")
    alphas = (np.arange(-24000, 24000) + 0.5) / 600  # every limit is a multiple of 1/600
    path = p + np.outer(alphas, q - p)
    correct = ((path @ normals.T > cutpoints) == yea) & (abs(path @ normals.T) < 1)
    limits = [alphas[one][[0, -1]] + [-1 / 1200, 1 / 1200] for one in correct.T]
    count = correct.sum(axis=1)
    best = np.flatnonzero(count == count.max())
    assert (np.diff(best) == 1).all()
    assert (np.hypot(*path[best].T) < 1).all()
    alpha = carry(alphas[best].mean())
    moved = (p + alpha * (q - p))[p != q].item()
    return [p @ normals[0], q @ normals[0], *np.ravel(limits), alpha, moved]


def cgm(problem, carry):
    fixed, wanted = column(problem, 1), column(problem, 2)
    within = [fixed[0] - 0.5, *(fixed + 0.5)]
    requests = np.array([fixed + np.sign(x - fixed) * wanted for x in within])
    letter, number = re.search(r"region (\w).* point (\d)", problem.steps[0].question).groups()
    places = np.arange(-240, 240) / 8
    loss = ((wanted - abs(places[:, None] - fixed)) ** 2).sum(axis=1)
    best = only_best(loss)
    request = requests["ABCDE".index(letter), int(number) - 1]
    least = ((wanted - abs(carry(places[best]) - fixed)) ** 2).sum()
    return [request, *requests.mean(axis=1), places[best], least]


def procrustes(problem, carry):
    true, found = (column(problem, k) @ [1, 1j] for k in (1, 2))
    t, f = true - true.mean(), found - found.mean()
    size, versions = np.vdot(f, f).real, [f, f.conj()]
    fits = [np.linalg.lstsq(version[:, None], t, rcond=None) for version in versions]
    sums = [part for fit in fits for part in (size * fit[0][0].real, size * fit[0][0].imag)]
    kept = only_best([fit[1].item() for fit in fits])
    end = carry(fits[kept][0][0]) * versions[kept][asked_about(problem)] + true.mean()
    return [found.mean().real, found.mean().imag, size, *sums, end.real, end.imag]


def threshold(problem, carry):
    *ideal, t = numbers(problem.statement[0])
    squares = np.array([math.dist(ideal, place) ** 2 for place in column(problem, 1)])
    p = carry(1 / (1 + np.exp(squares - t)))
    total = carry(np.log(np.where(says(problem, "yes"), p, 1 - p))).sum()
    return [squares[0], squares[0] - t, *p, total, -2 * total]


SOLVERS = {f.__name__: f for f in (cutting_plane, alpha_limits, cgm, procrustes, threshold)}
each_topic = pytest.mark.parametrize("topic", TOPICS)


@functools.cache
def stock(topic):
    return [make_problem(topic, seed) for seed in range(100)]


@each_topic
@settings(max_examples=25, deadline=None, derandomize=True)
@given(seed=st.integers(0, 2**256))
def test_the_answers_are_those_of_brute_force(topic, seed):
    problem = make_problem(topic, seed)
    expected = SOLVERS[topic](problem, lambda value: value)
    assert [step.answer for step in problem.steps] == pytest.approx(expected, abs=1e-5)


@each_topic
def test_a_student_who_keeps_two_decimals_throughout_is_right(topic):
    for problem in stock(topic):
        found = SOLVERS[topic](problem, lambda value: np.round(value, 2))
        for step, value in zip(problem.steps, found, strict=True):
            assert mark(step, f"{value:.2f}")[0], (problem, step)


@each_topic
def test_every_slip_is_wrong_and_is_named(topic):
    for problem in stock(topic):
        for step in problem.steps:
            for value, message in step.slips:
                assert mark(step, value) == (False, message)
            assert not mark(step, step.answer + 1.1 * step.tolerance)[0]


def test_an_uncentred_cloud_and_a_wrong_sign_are_named():
    for problem in stock("cutting_plane"):
        steps = {step.name: step for step in problem.steps}
        uncentred = steps["sum_a"].answer + 5 * steps["average_1"].answer ** 2
        assert "uncentred" in mark(steps["sum_a"], uncentred)[1]
        assert "sign" in mark(steps["normal_1"], -steps["normal_1"].answer)[1]


@each_topic
def test_problems_differ_but_their_questions_tell_nothing(topic):
    problems = stock(topic)
    assert len({tuple(step.answer for step in p.steps) for p in problems}) == len(problems)
    for steps in zip(*(problem.steps for problem in problems), strict=True):
        assert len({step.name for step in steps}) == 1
        assert steps[0].name.isidentifier()
        # Only the numbers of roll calls and of fixed points, which are at most 4, may show.
        assert all(set(numbers(step.question)) <= {1, 2, 3, 4} for step in steps)
        assert len({step.answer for step in steps}) > 10


def test_a_seed_keeps_its_problem_so_that_sheets_already_handed_out_can_be_marked():
    shown = [
        (problem.table.rows, numbers(problem.statement[0]).tolist())
        for topic in TOPICS
        for problem in [*stock(topic), make_problem(topic, 2**256 - 1)]
    ]
    assert hashlib.sha256(ascii(shown).encode()).hexdigest()[:16] == "89c176798a7826ec"


@pytest.mark.parametrize(
    "typed", [-0.5, np.float32(-0.5), "−0.5", "-0,5", " - .5 ", "-1/2", "1 / −2", "–0.50"]
)
def test_numbers_are_read_as_students_type_them(typed):
    assert mark(stock("cgm")[0].steps[0]._replace(answer=-0.5), typed) == (True, "Right.")


@pytest.mark.parametrize(
    "typed", [None, ..., "", "1/0", "nan", math.inf, "1 1/2", "1, 2", "2+2", [1, 2], 10**400]
)
def test_what_is_not_one_number_is_wrong_and_raises_nothing(typed):
    right, message = mark(stock("cgm")[0].steps[0], typed)
    assert not right
    assert "one number" in message


def test_a_bad_topic_or_seed_is_refused():
    with pytest.raises(uk.DataError, match="topic must be one of 'cutting_plane'"):
        make_problem("cutting plane", 0)
    with pytest.raises(uk.DataError, match="seed must be a whole number"):
        make_problem("cgm", -1)
