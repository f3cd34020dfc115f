rule backtest_score:
    input:
        cells=expand("results/data/{lob}/cells.parquet", lob=cas.LINES),
    output:
        curves="results/backtest/curves.parquet",
    log:
        "logs/backtest/score.log",
    params:
        job=job(
            "rlcvar.studies.forecast.steps.backtest_score",
            lambda w: {"lobs": cas.LINES, "draws": study.backtest.draws, "seed": study.backtest.seed},
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule backtest_calibration:
    input:
        curves=rules.backtest_score.output.curves,
    output:
        calibration="results/backtest/calibration.json",
    log:
        "logs/backtest/calibration.log",
    localrule: True
    params:
        job=job("rlcvar.studies.forecast.steps.backtest_calibration"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"
