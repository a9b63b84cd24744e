configfile: f"{workflow.basedir}/config/config.yaml"


include: "workflow/study.smk"


rule all:
    input:
        rules.study.input,
