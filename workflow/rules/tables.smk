rule table:
    input:
        unpack(lambda w: TABLES[w.table].inputs()),
    output:
        csv="results/tables/{table}.csv",
        markdown="results/tables/{table}.md",
        latex="results/tables/{table}.tex",
    log:
        "logs/table/{table}.log",
    conda:
        ENVIRONMENT
    params:
        job=job("table", lambda w: {"name": w.table, "brief": TABLES[w.table].brief, "report": study.report}),
        files=files(),
    shell:
        STEP


rule tables:
    input:
        table_files(*(name for name, table in TABLES.items() if table.default)),


# Each table is a target by its name. These three bring their companions along.
COMPANIONS = {
    "ablation": table_files("design_claims"),
    "frontier": table_files("equal_capital") + figure_files("frontier"),
    "calibration": record_files(),
}

for table in TABLES:

    rule:
        name:
            table
        input:
            table_files(table),
            COMPANIONS.get(table, []),
