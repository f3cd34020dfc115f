# Each table and figure declares the files and settings that it reads beside its code, in its study's folder.
from rlcvar.pipeline.declarations import DEFAULT_TARGETS, belonging_to, find_declarations

TABLES, FIGURES = find_declarations()


def declared(name, declarations):
    declaration = declarations[name]
    return {"name": name, "module": declaration.module, "settings": declaration.inputs(plan).settings()}


def in_report(file, heading, declaration):
    """Mark a file for `snakemake --report`, under its study. Its rule needs the param `caption`."""
    return report(
        file,
        caption="../report/caption.rst",
        category=lambda w: f"The {declaration(w).study} study",
        subcategory=heading,
        labels=lambda w: {"Title": declaration(w).layout.title},
    )


rule table:
    input:
        unpack(lambda w: TABLES[w.table].inputs(plan).files()),
    output:
        csv="results/tables/{table}.csv",
        markdown="results/tables/{table}.md",
        latex="results/tables/{table}.tex",
        html=in_report("results/tables/{table}.html", "Tables", lambda w: TABLES[w.table]),
    log:
        "logs/table/{table}.log",
    wildcard_constraints:
        table="|".join(TABLES),
    localrule: True
    params:
        job=job(
            "rlcvar.pipeline.steps.table",
            lambda w: declared(w.table, TABLES) | {"decimals": study.report.decimals},
            builder=lambda w: code_hash(TABLES[w.table].module),
        ),
        caption=lambda w: TABLES[w.table].layout.caption,
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule figure:
    input:
        unpack(lambda w: FIGURES[w.figure].inputs(plan).files()),
    output:
        png=in_report("results/figures/{figure}.png", "Figures", lambda w: FIGURES[w.figure]),
        pdf="results/figures/{figure}.pdf",
    log:
        "logs/figure/{figure}.log",
    wildcard_constraints:
        figure="|".join(FIGURES),
    localrule: True
    params:
        job=job(
            "rlcvar.pipeline.steps.figure",
            lambda w: declared(w.figure, FIGURES),
            plot=lambda w: code_hash(FIGURES[w.figure].module),
        ),
        caption=lambda w: FIGURES[w.figure].layout.caption,
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


def target_files(target):
    """The table of that name, and the tables and figures that are declared to belong to the target."""
    tables = [name for name in TABLES if name == target or name in belonging_to(TABLES, plan, target)]
    figures = belonging_to(FIGURES, plan, target)
    records = study.lines("calibration") if target == "calibration" else []
    return [
        *expand("results/tables/{table}.{suffix}", table=tables, suffix=["csv", "md", "tex", "html"]),
        *expand("results/figures/{figure}.{suffix}", figure=figures, suffix=["png", "pdf"]),
        *expand("results/calibration/{lob}.{suffix}", lob=records, suffix=["md", "json"]),
    ]


for target in sorted({*TABLES, *(each.target for each in [*TABLES.values(), *FIGURES.values()])}):

    rule:
        name:
            target
        input:
            target_files(target),
