"""Sphinx's settings. The source folder is the repository, so that Markdown links work in both."""

from pathlib import Path

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

import pjrplus

project = "pjrplus"
release = pjrplus.__version__

root_doc = "docs/index"
include_patterns = ["README.md", "config/README.md", "docs/**"]
exclude_patterns = [".*", "build", "results", "pabulib_files"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_attr_annotations = False
smartquotes = False  # it would turn the `--` of a flag into a dash

html_theme = "furo"
html_title = f"pjrplus {release}"
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["formulas.css"]
html_math_renderer = "mathml"


def write_formula(page: HTML5Translator, formula: nodes.Element) -> None:
    """Browsers draw MathML themselves, so the site reads offline."""
    page.body.append(tex2mathml(formula.astext(), as_block=isinstance(formula, nodes.math_block)))
    raise nodes.SkipNode


def write_front_door(app: Sphinx, _: Exception | None) -> None:
    redirect = f'<!doctype html><meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
    Path(app.outdir, "index.html").write_text(redirect, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("build-finished", write_front_door)
