from rlcvar.plan.figures import figure_plans

FIGURES = figure_plans(plan, TABLES)


rule figure:
    input:
        unpack(lambda w: FIGURES[w.figure].inputs),
    output:
        png="results/figures/{figure}.png",
        pdf="results/figures/{figure}.pdf",
    log:
        "logs/figure/{figure}.log",
    wildcard_constraints:
        figure="|".join(FIGURES),
    conda:
        ENVIRONMENT
    params:
        job=job("figure", lambda w: {"name": w.figure, "brief": FIGURES[w.figure].brief}),
        files=files(),
    shell:
        STEP


rule figures:
    input:
        figure_files(*(name for name, figure in FIGURES.items() if figure.default)),
