"""Where compiled code is kept when a folder refuses new files."""

import importlib.util
import tempfile
from pathlib import Path

import numba
import pytest

from unfoldkit._core import compile as compiling


@pytest.mark.parametrize("refused", [[], ["package"], ["package", "home"]])
def test_numba_is_never_sent_to_a_folder_that_refuses(refused, tmp_path, monkeypatch):
    """On Windows its own probe would try such a folder almost for ever."""
    source = tmp_path / "package" / "doubling.py"
    source.parent.mkdir()
    source.write_text("def double(x):\n    return 2 * x\n")
    spec = importlib.util.spec_from_file_location("doubling", source)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))

    def top(folder):
        return Path(folder).relative_to(tmp_path).parts[0]

    probed, probe = set(), tempfile.TemporaryFile
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda dir: probed.add(top(dir)) or probe())
    monkeypatch.setattr(compiling, "is_writable", lambda folder: top(folder) not in refused)
    monkeypatch.setattr(compiling, "USER_CACHE", str(tmp_path / "home"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    assert compiling.kernel(module.double)(21) == 42
    first_open = [name for name in ("package", "home") if name not in refused][:1]
    assert list(probed) == [top(path) for path in tmp_path.rglob("*.nbi")] == first_open
    assert numba.config.CACHE_DIR == ""
