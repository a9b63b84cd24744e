from pathlib import Path

ROOT = Path(workflow.basedir)


configfile: ROOT / "config" / "config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/sample.smk"
include: "workflow/rules/elect.smk"
include: "workflow/rules/thresholds.smk"
include: "workflow/rules/timings.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/plots.smk"


rule all:
    default_target: True
    input:
        rules.tables.input,
        rules.plots.input,
