from rlcvar.plan.pages import Pages, template_hash

pages = Pages(plan, TABLES, FIGURES)


rule report:
    input:
        **pages.report_inputs(),
    output:
        page="results/report.html",
    log:
        "logs/report.log",
    conda:
        ENVIRONMENT
    params:
        job=job("report", lambda w: pages.report()),
        template=template_hash("report.html"),
        files=files(),
    shell:
        STEP


rule calibration_record:
    input:
        unpack(lambda w: pages.record_inputs(w.lob)),
    output:
        page="results/calibration/{lob}.md",
        record="results/calibration/{lob}.json",
    log:
        "logs/calibration_record/{lob}.log",
    conda:
        ENVIRONMENT
    params:
        job=job("calibration_record", lambda w: pages.record(w.lob)),
        template=template_hash("calibration.md"),
        files=files(),
    shell:
        STEP


# The committed page is built with workflow/configs/published.yaml.
rule docs:
    input:
        tables=expand("results/tables/{table}.csv", table=TABLES),
        figures=expand("results/figures/{figure}.png", figure=FIGURES),
    output:
        page="docs/results.md",
        copies=expand("docs/figures/{figure}.png", figure=FIGURES),
    log:
        "logs/docs.log",
    conda:
        ENVIRONMENT
    params:
        job=job("docs", lambda w: pages.docs()),
        template=template_hash("results.md"),
        files=files(),
    shell:
        STEP
