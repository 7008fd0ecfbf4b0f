"""The notice of compiling, in a real kernel. `test_optimal.py` sees it on a script's stderr."""

import nbformat
from nbclient import NotebookClient

from unfoldkit._core.compile import NOTICE

COMPILE = """
import numba
from unfoldkit._core import compile

def double(x):
    return 2 * x

double.__module__ = "unfoldkit._core.compile"
compile._announce.cache_clear()
print(numba.njit(double)(21))
"""


def test_a_notebook_shows_it_calmly_and_not_at_all_when_outputs_are_compared():
    cells = [COMPILE, f"import os; del os.environ['TQDM_DISABLE']{COMPILE}"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, kernel_name="python3", coalesce_streams=True).execute()
    printed = nbformat.v4.new_output("stream", name="stdout", text="42\n")
    notice = nbformat.v4.new_output("display_data", {"text/plain": NOTICE})
    assert [cell.outputs for cell in notebook.cells] == [[printed], [notice, printed]]
