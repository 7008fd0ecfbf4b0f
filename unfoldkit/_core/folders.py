"""Find out whether a folder takes new files."""

import secrets
from pathlib import Path


def is_writable(folder: Path) -> bool:
    """Try once. On Windows, `tempfile` takes a refusal for a clash of names, and keeps trying."""
    probe = folder / f".unfoldkit-{secrets.token_hex(6)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True
