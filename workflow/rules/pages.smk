from rlcvar.studies.paper.pages.inputs import Pages

pages = Pages(plan)


def template_hash(name):
    """The code hash covers only Python."""
    return file_hash(PACKAGE / "studies" / "paper" / "templates" / name)


rule report:
    input:
        **pages.report_inputs(),
    output:
        page=report(
            "results/report.html",
            category="The paper study",
            subcategory="Verdict",
            labels={"Title": "The verdict, with its evidence"},
        ),
    log:
        "logs/report.log",
    localrule: True
    params:
        job=job("rlcvar.studies.paper.steps.report", lambda w: pages.report()),
        template=template_hash("report.html"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule calibration_record:
    input:
        unpack(lambda w: pages.record_inputs(w.lob)),
    output:
        page="results/calibration/{lob}.md",
        record="results/calibration/{lob}.json",
    log:
        "logs/calibration_record/{lob}.log",
    localrule: True
    params:
        job=job("rlcvar.studies.paper.steps.calibration_record", lambda w: pages.record(w.lob)),
        template=template_hash("calibration.md"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


# The committed page is built with workflow/configs/published.yaml.
rule docs:
    input:
        **pages.docs_inputs(),
    output:
        page="docs/results.md",
        copies=[f"docs/figures/{Path(figure).name}" for figure in pages.docs_inputs()["figures"]],
    log:
        "logs/docs.log",
    localrule: True
    params:
        job=job("rlcvar.studies.paper.steps.docs", lambda w: pages.docs()),
        template=template_hash("results.md"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"
