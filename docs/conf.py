"""Settings for the site, which ``python docs/build.py`` builds.

Its source is the whole repository, so that a link between the manual and the course is the same on
the site as in a checkout.
"""

import os

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

import unfoldkit

project, release = "unfoldkit", unfoldkit.__version__
root_doc = "docs/index"
include_patterns = ["docs/**.md", "docs/reference/*.rst", "notebooks/**.ipynb"]
exclude_patterns = ["docs/_build", "**/node_modules", "**/.*", "notebooks/assignments/source"]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]

myst_enable_extensions = ["amsmath", "dollarmath"]
myst_heading_anchors = 4
highlight_language = "python"

# The lessons run, so that each widget can leave a copy of itself that needs no kernel. The papers'
# long tables and the unanswered assignments are shown as they were saved.
os.environ |= {"UNFOLDKIT_STATIC_WIDGETS": "1", "TQDM_DISABLE": "1"}
nb_execution_mode = "force"
nb_execution_excludepatterns = ["papers/*", "release/*/*"]
nb_execution_timeout = 300
nb_execution_show_tb = True
nb_output_stderr = "remove"
nb_merge_streams = True
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"

default_role = "py:obj"
autodoc_typehints = "none"
add_module_names = False
napoleon_use_rtype = False

html_theme = "furo"
html_title = "unfoldkit"
html_show_copyright = html_copy_source = False
html_static_path = ["_static", "node_modules/mathjax/es5/tex-svg-full.js"]
html_extra_path = ["_root"]
html_css_files = ["site.css"]
# One file that draws mathematics as SVG, with no fonts to fetch. Its menu would load more files.
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}


def _drop_widget_state(app: Sphinx, env: BuildEnvironment) -> None:
    """Leave out the kernel's widget state, which myst-nb would draw with scripts from a CDN."""
    for page in getattr(env, "nb_metadata", {}).values():
        page.pop("js_files", None)


def _link_notebook(app: Sphinx, page: nodes.document) -> None:
    """Offer a notebook's own file under its title."""
    source = app.env.doc2path(app.env.docname, base=False)
    if source.suffix == ".ipynb" and (title := page.next_node(nodes.title)):
        link = addnodes.download_reference(reftarget=f"/{source.as_posix()}")
        link += nodes.inline(text="Download this page as a notebook")
        words = nodes.Text(", to run and change its code in JupyterLab.")
        title.parent.insert(1, nodes.paragraph("", "", link, words))


def _finish_figures(app: Sphinx, page: nodes.document, name: str) -> None:
    """Link each cell's figure to its own file, which a phone can enlarge.

    A lesson's figure has alt text in its cell's metadata. Any other takes the paragraph before it.
    """
    words = ""
    for node in list(page.findall(lambda node: isinstance(node, nodes.paragraph | nodes.image))):
        if isinstance(node, nodes.paragraph):
            words = " ".join(node.astext().split())
        elif "cell_output" in node.parent["classes"]:
            node.setdefault("alt", words)
            file = f"{'../' * name.count('/')}_images/{app.env.images[node['uri']][1]}"
            link = nodes.reference("", "", node.deepcopy(), refuri=file, reftitle="Enlarge")
            node.parent.replace(node, nodes.paragraph("", "", link))


def setup(app: Sphinx) -> None:
    """Add those steps to the build."""
    app.connect("env-updated", _drop_widget_state)
    app.connect("doctree-read", _link_notebook, priority=400)  # before downloads are collected
    app.connect("doctree-resolved", _finish_figures)
