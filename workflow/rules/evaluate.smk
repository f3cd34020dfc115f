def fitted_files(wildcards, levels):
    """What a group of methods was fitted to: an agent's checkpoints, a file of coefficients, or nothing."""
    name, *seed = Path(wildcards.method_group).parts
    if seed and name in definitions.agents:
        return [
            f"results/models/{name}/{wildcards.lob}/{seed[0]}/regime{level}/policy.npz" for level in levels
        ]
    return (
        []
        if wildcards.method_group == "hindsight"
        else [f"results/fitted/{wildcards.lob}/{wildcards.method_group}.json"]
    )


rule evaluate_stochastic:
    input:
        test=rules.build_paths.output.test,
        policies=lambda w: fitted_files(w, LEVELS),
    output:
        scores="results/scores/{lob}/{method_group}/stochastic.parquet",
    log:
        "logs/evaluate_stochastic/{lob}/{method_group}.log",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.evaluate_stochastic",
            lambda w: plan.stochastic(w.lob, w.method_group),
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule evaluate_fixed_shock:
    input:
        test=rules.build_paths.output.test,
        policies=lambda w: fitted_files(w, LEVELS[-1:]),
    output:
        scores="results/scores/{lob}/{method_group}/fixed_shock.parquet",
    log:
        "logs/evaluate_fixed_shock/{lob}/{method_group}.log",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.evaluate_fixed_shock",
            lambda w: plan.fixed_shock(w.lob, w.method_group),
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule evaluate_own_method:
    input:
        observed=rules.build_paths.output.observed,
        completed=rules.complete_paths.output.completed,
        test=rules.build_paths.output.test,
    output:
        stochastic="results/scores/{lob}/{own_method}/seed{seed}/stochastic.parquet",
        fixed_shock="results/scores/{lob}/{own_method}/seed{seed}/fixed_shock.parquet",
    log:
        "logs/evaluate_own_method/{lob}/{own_method}/seed{seed}.log",
    params:
        job=job(
            "rlcvar.studies.paper.steps.evaluate_own_method",
            lambda w: plan.own_method(w.own_method, w.lob, int(w.seed)),
            own_code=lambda w: own_code_hash(study.methods[w.own_method].module),
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule scores:
    input:
        plan.scores("stochastic", study.lobs, plan.every_group()),
        plan.scores("fixed_shock", study.lobs, plan.every_group()),
