report: "report/workflow.rst"


include: "rules/common.smk"
include: "rules/sample.smk"
include: "rules/elect.smk"
include: "rules/thresholds.smk"
include: "rules/measures.smk"
include: "rules/prevalence.smk"
include: "rules/timings.smk"
include: "rules/tables.smk"
include: "rules/plots.smk"


rule study:
    """Every table and figure."""
    input:
        rules.tables.input,
        rules.plots.input,


STUDY_RULES = {rule.name for rule in workflow.rules}
study.store_opening(rules.study.input)


def start_study():
    asked = workflow.dag_settings
    study.start(bool(asked.forceall or asked.forcetargets or asked.forcerun))


def end_study():
    added = [rule for rule in workflow.rules if rule.name not in STUDY_RULES]
    others = [path for rule in added for path in rule.output]
    if text := study.last_lines(rules.study.input, others):
        print(text, file=sys.stderr)


onstart:
    start_study()


onsuccess:
    end_study()
