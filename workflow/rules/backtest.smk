rule backtest_score:
    input:
        cells=expand("results/data/{lob}/cells.parquet", lob=cas.LINES),
    output:
        curves="results/backtest/curves.parquet",
    log:
        "logs/backtest/score.log",
    conda:
        ENVIRONMENT
    params:
        job=job(
            "backtest_score",
            lambda w: {"lobs": cas.LINES, "draws": study.backtest.draws, "seed": study.backtest.seed},
        ),
        files=files(),
    shell:
        STEP


rule backtest:
    input:
        curves=rules.backtest_score.output.curves,
    output:
        csv="results/tables/backtest.csv",
        markdown="results/tables/backtest.md",
        latex="results/tables/backtest.tex",
        png="results/figures/backtest.png",
        pdf="results/figures/backtest.pdf",
    log:
        "logs/backtest/report.log",
    conda:
        ENVIRONMENT
    params:
        job=job(
            "backtest_report", lambda w: {"levels": study.backtest.levels, "decimals": study.report.decimals}
        ),
        files=files(),
    shell:
        STEP


# The package's rlcvar/reserving/calibration.json is a copy of this output.
rule backtest_calibration:
    input:
        curves=rules.backtest_score.output.curves,
    output:
        calibration="results/backtest/calibration.json",
    log:
        "logs/backtest/calibration.log",
    conda:
        ENVIRONMENT
    params:
        job=job("backtest_calibration"),
        files=files(),
    shell:
        STEP
