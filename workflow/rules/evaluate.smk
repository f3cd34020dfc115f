rule evaluate_stochastic:
    input:
        test=rules.build_paths.output.test,
        policies=lambda w: plan.policies(w.lob, w.entrant, LEVELS),
    output:
        scores="results/scores/{lob}/{entrant}/stochastic.parquet",
    log:
        "logs/evaluate_stochastic/{lob}/{entrant}.log",
    conda:
        ENVIRONMENT
    params:
        job=job("evaluate_stochastic", lambda w: plan.stochastic(w.lob, w.entrant)),
        files=files(),
    shell:
        STEP


rule evaluate_fixed_shock:
    input:
        test=rules.build_paths.output.test,
        policies=lambda w: plan.policies(w.lob, w.entrant, LEVELS[-1:]),
    output:
        scores="results/scores/{lob}/{entrant}/fixed_shock.parquet",
    log:
        "logs/evaluate_fixed_shock/{lob}/{entrant}.log",
    conda:
        ENVIRONMENT
    params:
        job=job("evaluate_fixed_shock", lambda w: plan.fixed_shock(w.lob, w.entrant)),
        files=files(),
    shell:
        STEP


rule scores:
    input:
        TABLES["comparison"].stochastic,
        TABLES["fixed_shock"].fixed_shock,
