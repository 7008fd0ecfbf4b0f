"""Run notebooks and save their outputs, and release the assignments: those named, or else all."""

import base64
import io
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    """Run one notebook in its own folder, and keep nothing that belongs to this machine."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    for cell in notebook.cells:
        if "outputs" in cell:
            # A widget's saved copy is large, and does not run in a notebook that is not trusted.
            cell.outputs = [
                out for out in cell.outputs if "unfoldkit" not in out.get("metadata", ())
            ]
            for data in (output.get("data", {}) for output in cell.outputs):
                # Without its kernel a widget shows an error, and hides its still picture.
                data.pop(WIDGET_VIEW, None)
                if "image/png" in data:
                    data["image/png"] = with_palette(data["image/png"])
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    nbformat.write(notebook, path)


def with_palette(png: str) -> str:
    """Store a picture in 256 colours, which takes about a third of the room."""
    picture, smaller = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(smaller, "png", optimize=True)
    return base64.b64encode(smaller.getvalue()).decode()


def release_assignments() -> None:
    """Make the students' versions from the masters, in a copy that takes nbgrader's gradebook."""
    course = NOTEBOOKS / "assignments"
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(course, scratch, ignore=lambda *_: ["release"], dirs_exist_ok=True)
        command = [sys.executable, "-m", "nbgrader", "generate_assignment", "*", "--quiet"]
        subprocess.run(command, cwd=scratch, check=True)
        shutil.copytree(Path(scratch, "release"), course / "release", dirs_exist_ok=True)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    everything = sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("papers/*.ipynb")])
    for name in sys.argv[1:] or [*everything, "assignments"]:
        start = time.perf_counter()
        if Path(name).name == "assignments":
            release_assignments()
        else:
            refresh(Path(name).resolve())
        print(f"{Path(name).name}: {time.perf_counter() - start:.0f} s")
