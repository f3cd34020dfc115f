# What the package ships, under rlcvar/shipped/, and the result that each file is a copy of.
SHIPPED = {
    **{f"policies/{lob}.npz": f"results/policies/{lob}.npz" for lob in cas.LINES},
    "constrained.npz": "results/constrained/policy.npz",
    "calibration.json": "results/backtest/calibration.json",
    "selection.csv": "results/tables/selection.csv",
    "forecast.npz": "results/forecast/model.npz",
    "group.npz": "results/group/policy.npz",
}


# It declares no output, since Snakemake would delete the shipped files before the job, and if it failed.
rule ship:
    input:
        results=list(SHIPPED.values()),
    log:
        "logs/ship.log",
    localrule: True
    params:
        job=job("rlcvar.pipeline.steps.ship", lambda w: {"names": list(SHIPPED)}),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"
