"""A report as one web page, which needs no network."""

import base64
import html
import io
from typing import Any

from pjrplus.report.blocks import Block, as_html, tagged
from pjrplus.text import printable

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: white;
       max-width: 54rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.4rem; }
h1 + p { font-size: 1.2rem; border-left: 5px solid; padding: 0.5rem 1rem; background: #f5f5f5; }
h2 { font-size: 1.1rem; margin: 2rem 0 0.5rem; }
p { margin: 0.5rem 0; }
table { border-collapse: collapse; margin: 0.5rem 0 1rem; }
th, td { padding: 0.2rem 0.6rem; border-bottom: 1px solid #ddd; vertical-align: top; }
img { max-width: 100%; margin-top: 1rem; }
.words { text-align: left; unicode-bidi: isolate; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.bold { font-weight: bold; } .dim { color: #666; }
.red { color: #b3200a; } .green { color: #116633; } .yellow { color: #7a5c00; }
"""
GLOSSARY = (
    "A group of voters who all back a candidate that lost has a claim. It is the group's share of "
    "the seats or money, over what it would have if that candidate won too. The largest claim is "
    "tau. JR, PJR+ and EJR+ are tests of fairness that count ever more groups."
)


def page(title: str, blocks: list[Block], figure: Any) -> str:
    figure.savefig(image := io.BytesIO(), format="png", dpi=130)
    source = f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{html.escape(printable(title))}</title>
<style>{STYLE}</style>
</head>
<body>
{tagged("h1", title)}
{as_html(blocks[:1])}
{tagged("p", GLOSSARY, "dim")}
<img src="{source}" alt="A bar for each loser's claim, and the line at which the axiom fails">
{as_html(blocks[1:])}
</body>
</html>
"""
