"""Downloads, from a server on this machine that is laid out like Voteview."""

import datetime
import hashlib
import http.server
import socket
import threading

import pooch
import pytest
import xarray as xr

import unfoldkit as uk
from unfoldkit.datasets import _files, _transfer

ORD = _files.bundled("senate-109.ord").read_bytes()
PEOPLE = {11: "ADAMS, Ann", 12: "BAKER, Bo", 13: "CLARK, Cy"}
VOTES, MEMBERS, ROLLCALLS = (
    f"/{part}/H117_{part}.csv" for part in ("votes", "members", "rollcalls")
)
BARE = "/votes/H117_votes.ord"


def congress(n_rollcalls):
    """Made-up files in Voteview's layout, in which Clark alone votes nay."""
    numbers = range(1, n_rollcalls + 1)
    casts = dict(zip(PEOPLE, "116", strict=True))
    lines = {
        VOTES: ["congress,chamber,rollnumber,icpsr,cast_code,prob"]
        + [f"117,House,{n},{who},{cast},N/A" for n in numbers for who, cast in casts.items()],
        MEMBERS: ["congress,chamber,icpsr,state_icpsr,district_code,party_code,bioname"]
        + [f'117,House,{who},1,1.0,100,"{name}"' for who, name in PEOPLE.items()],
        ROLLCALLS: ["congress,chamber,rollnumber,date,yea_count,nay_count,vote_question"]
        + [f"117,House,{n},2021-01-0{n},2,1,On Passage" for n in numbers],
        BARE: [
            f"117{who:5} 1 1CONNECT 10001{name[:5]:11}{casts[who] * n_rollcalls}"
            for who, name in PEOPLE.items()
        ],
    }
    return {path: "\n".join([*own, ""]).encode() for path, own in lines.items()}


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        mood, body = self.server.moods.get(self.path, ""), self.server.files.get(self.path)
        if mood == "silent":
            self.server.closing.wait(20)
        if mood in ("silent", "hangs up"):
            return
        if body is None or mood == "absent":
            return self.send_error(404)
        body = {
            "changed": body + b"\n",
            "page": b"<!DOCTYPE html><html>Log in</html>",
            "empty": b"",
            "lacks a line": b"".join(body.splitlines(True)[:-1]),
            "lacks a byte": body[:-2],
        }.get(mood, body)
        self.send_response(200)
        if not mood.startswith("lacks") and mood != "no length":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:60] if mood in ("cut off", "stalls") else body)
        if mood == "stalls":
            self.server.closing.wait(20)

    def log_message(self, *_):
        pass


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("UNFOLDKIT_DATA", str(tmp_path / "data"))
    monkeypatch.setattr(pooch, "os_cache", lambda _: tmp_path / "own")
    (tmp_path / "data").mkdir()
    return tmp_path / "data"


def point_at(monkeypatch, port):
    address = f"http://127.0.0.1:{port}/"
    source = _files.Source("senate-085.ord", hashlib.sha256(ORD).hexdigest(), f"{address}85", "Us")
    monkeypatch.setitem(_files.sources(), source.file, source)
    monkeypatch.setenv("UNFOLDKIT_VOTEVIEW", address)


@pytest.fixture
def server(cache, monkeypatch):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.moods, server.asked = {"/85": ORD, **congress(2)}, {}, []
        server.closing = threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        point_at(monkeypatch, server.server_port)
        yield server
        server.closing.set()
        server.shutdown()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def today():
    return datetime.datetime.now(datetime.UTC).date().isoformat()


def test_a_pinned_file_is_downloaded_once(server, cache):
    assert uk.datasets.senate(85).identical(uk.datasets.senate(85, refresh=True))
    assert server.asked == ["/85"]
    assert contents(cache) == {"senate-085.ord": ORD}


def test_any_other_congress_comes_from_voteview_with_names_dates_and_questions(server, samples):
    for part in "votes", "members", "rollcalls":
        server.files[f"/{part}/S116_{part}.csv"] = (samples / f"S116_{part}.csv").read_bytes()
    before, votes = today(), uk.datasets.senate(116)
    xr.testing.assert_equal(votes, uk.read_votes(samples / "S116_votes.csv"))
    assert votes.shape == (102, 720)
    assert votes.sel(legislator="ENZI (R WY)").icpsr == 49706
    assert str(votes.date[0].values).startswith("2019-01-08")
    assert votes.question[0] == "On Cloture on the Motion to Proceed"
    assert votes.attrs["title"] == "116th US Senate"
    assert before <= votes.attrs["downloaded"] <= today()
    assert len(uk.datasets.senate(116, president=True)) == 103
    assert len(server.asked) == 3


def test_refresh_gets_the_roll_calls_that_are_new(server):
    server.moods = dict.fromkeys(server.files, "no length")
    assert uk.datasets.house(117).shape == (3, 2)
    server.files |= congress(3)
    assert uk.datasets.house(117).shape == (3, 2)
    assert uk.datasets.house(117, refresh=True).shape == uk.datasets.house(117).shape == (3, 3)


FAULTS = {
    "cut off": "cut off",
    "hangs up": "cut off",
    "lacks a line": "cut off",
    "lacks a byte": "cut off",
    "absent": "404",
    "page": "web page",
    "empty": "not Voteview's whole table",
}


@pytest.mark.parametrize("path", [VOTES, MEMBERS, ROLLCALLS])
def test_a_bad_download_is_named_and_never_spoils_the_cache(server, cache, path):
    for _ in range(2):  # before there is a copy, and after
        held = contents(cache)
        for mood, cause in FAULTS.items():
            server.moods = {path: mood}
            with pytest.raises(uk.DataError, match=f"{path}: .*{cause}"):
                uk.datasets.house(117, refresh=True)
            assert contents(cache) == held
        server.moods = {}
        assert uk.datasets.house(117).shape == (3, 2)


@pytest.mark.parametrize("mood", ["silent", "stalls"])
def test_a_transfer_that_stalls_is_not_called_offline(server, cache, monkeypatch, mood):
    monkeypatch.setattr(_transfer, "TIMEOUT_SECONDS", 0.3)
    server.moods = {VOTES: mood}
    with pytest.raises(uk.DataError, match=r"stalled, and timed out after 0\.3 seconds"):
        uk.datasets.house(117)
    assert not contents(cache)


@pytest.mark.parametrize(
    ("mood", "cause"), [("cut off", "cut off"), ("changed", "SHA-256"), ("absent", "404")]
)
def test_a_pinned_copy_that_fails_names_the_call_for_voteview(server, cache, mood, cause):
    server.moods = {"/85": mood}
    with pytest.raises(uk.DataError, match=rf"pinned .*{cause}.*senate\(85, voteview=True\)"):
        uk.datasets.senate(85)
    assert not contents(cache)
    server.files |= {path.replace("H117", "S085"): body for path, body in congress(2).items()}
    assert uk.datasets.senate(85, voteview=True).shape == (3, 2)
    server.moods = {}
    assert uk.datasets.senate(85).sizes["rollcall"] == 645


@pytest.mark.parametrize("name", ["house-117.ord", "H117_votes.ord"])
def test_a_cached_ord_file_serves_until_a_refresh(server, cache, name):
    (cache / name).write_bytes(ORD)
    assert uk.datasets.house(117).sizes["rollcall"] == 645
    assert not server.asked
    assert "question" in uk.datasets.house(117, refresh=True).coords
    assert "question" in uk.datasets.house(117).coords
    assert (cache / name).read_bytes() == ORD


def test_an_ord_file_of_no_stated_length_is_checked_against_the_members(server, cache):
    server.moods = {BARE: "lacks a line"}
    with pytest.raises(uk.DataError, match="cut off"):
        uk.datasets.download("house-117.ord")
    assert not contents(cache)
    server.moods = {BARE: "no length"}
    assert uk.datasets.download("house-117.ord") == [cache / "house-117.ord"]
    assert uk.datasets.house(117).values.tolist() == [[1, 1], [1, 1], [0, 0]]


def test_a_damaged_copy_says_how_to_mend_it(server):
    (path,) = uk.datasets.download("house-117")
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(uk.DataError, match="refresh=True"):
        uk.datasets.house(117)
    assert uk.datasets.house(117, refresh=True).shape == (3, 2)


def test_offline_the_error_says_which_files_to_put_where(cache, monkeypatch):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        point_at(monkeypatch, unanswered.getsockname()[1])
        with pytest.raises(uk.DataError, match="offline") as caught:
            uk.datasets.senate(85)
        assert f"/85 and save it as {cache / 'senate-085.ord'}" in str(caught.value)
        with pytest.raises(uk.DataError, match=r"offline.* save H117_votes\.csv"):
            uk.datasets.house(117)
        (cache / "senate-085.ord").write_bytes(ORD)
        for path, body in congress(2).items():
            (cache / path.rpartition("/")[2]).write_bytes(body)
        assert uk.datasets.senate(85).sizes["rollcall"] == 645
        assert uk.datasets.house(117).question[0] == "On Passage"


def test_an_edited_copy_is_replaced_but_kept(server, cache):
    (cache / "senate-085.ord").write_text("my edit")
    uk.datasets.senate(85)
    assert sorted(contents(cache).values()) == [ORD, b"my edit"]


def test_a_read_only_cache_is_read_and_the_rest_goes_to_the_users_own(server, cache, monkeypatch):
    uk.datasets.download(["senate-85", "house-117"])
    writable = _files.is_writable  # permissions would not stop root
    monkeypatch.setattr(_files, "is_writable", lambda folder: folder != cache and writable(folder))
    server.files = congress(3)
    assert uk.datasets.senate(85).sizes["rollcall"] == 645
    uk.datasets.house(117, refresh=True)
    assert list(contents(cache.parent / "own")) == ["house-117.zip"]
    assert uk.datasets.house(117).shape == (3, 3)
    with pytest.raises(uk.DataError, match="not writable"):
        uk.datasets.download("senate-118.ord")


def test_download_tries_every_file_before_it_fails(server, cache):
    server.moods = {"/85": "changed"}
    with pytest.raises(uk.DataError, match="1 of 2 files"):
        uk.datasets.download(["senate-085.ord", "house-117"])
    assert list(contents(cache)) == ["house-117.zip"]


def test_every_file_of_the_catalogue_matches_its_checksum(data_folder):
    assert {path.parent for path in uk.datasets.download()} == {data_folder}
