"""Where each file of the catalogue is: bundled, cached, or downloaded into the cache."""

import csv
import functools
import hashlib
import os
from pathlib import Path
from typing import NamedTuple, TypeVar

import xarray as xr

from .._core.errors import DataError, DownloadError
from .._core.folders import is_writable
from ..data._storing.atomic import replacing
from . import _transfer

Labelled = TypeVar("Labelled", xr.DataArray, xr.Dataset)


class Source(NamedTuple):
    """A data file. A bundled one has no address."""

    file: str
    sha256: str
    url: str
    credit: str


def bundled(name: str) -> Path:
    """Return a bundled file: inside the package when installed, beside it in a checkout."""
    here = Path(__file__).resolve().parent
    folder = here / "bundled"
    return (folder if folder.is_dir() else here.parents[1] / "datasets") / name


@functools.cache
def sources() -> dict[str, Source]:
    """Return the catalogue of known files."""
    with bundled("sources.csv").open(encoding="utf-8", newline="") as file:
        return {row["file"]: Source(**row) for row in csv.DictReader(file)}


def path_of(name: str) -> Path:
    """Return where a file is, downloading it if need be."""
    return locate(sources()[name])


def credited(data: Labelled, name: str, title: str) -> Labelled:
    """Attach a title and the credit of the file that the data came from."""
    return data.assign_attrs(title=title, source=name, credit=sources()[name].credit)


def cache_folders() -> list[Path]:
    """Return ``UNFOLDKIT_DATA`` where it is set, then the user's cache."""
    import pooch

    named = os.environ.get("UNFOLDKIT_DATA")
    return [*([Path(named).expanduser()] if named else []), Path(pooch.os_cache("unfoldkit"))]


def locate(source: Source, folders: list[Path] | None = None) -> Path:
    """Return a sound copy of a file, downloading it into the first writable folder if need be."""
    if not source.url:
        return bundled(source.file)
    folders, unsound = folders or cache_folders(), ""
    for path in (folder / source.file for folder in folders):
        if os.path.isfile(path):
            if _checksum(path.read_bytes()) == source.sha256:
                return path
            unsound = f"{path} does not match its SHA-256 checksum. "
    try:
        return _download(source, first_writable(folders))
    except (OSError, DataError) as error:
        raise DownloadError(
            f"{unsound}Could not download {source.file}: {str(error).rstrip('. ')}. Get "
            f"{source.url} and save it as {folders[0] / source.file}, or set UNFOLDKIT_DATA to a "
            "folder that has it."
        ) from error


def first_writable(folders: list[Path]) -> Path:
    """Return the first folder that takes new files, making it if need be."""
    for folder in filter(is_writable, folders):
        return folder
    raise OSError(f"{folders[0]} is not writable")


def _download(source: Source, folder: Path) -> Path:
    """Let only a whole, checked file reach the cache."""
    content, target = _transfer.fetch(source.url).content, folder / source.file
    if _checksum(content) != source.sha256:
        raise OSError("what arrived does not match its SHA-256 checksum")
    with replacing(target) as scratch:
        scratch.write_bytes(content)
        if target.exists() and (old := _checksum(target.read_bytes())) != source.sha256:
            target.replace(folder / f"{source.file}.{old[:8]}.bak")  # it may be the user's own edit
    return target


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
