rule fit_classical:
    input:
        observed=rules.build_paths.output.observed,
    output:
        methods="results/fitted/{lob}/classical.json",
    log:
        "logs/fit_classical/{lob}.log",
    localrule: True
    params:
        job=job("rlcvar.studies.paper.steps.fit_classical", lambda w: study.baselines),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule fit_rules:
    input:
        completed=rules.complete_paths.output.completed,
    output:
        methods="results/fitted/{lob}/tuned-rules/seed{seed}.json",
    log:
        "logs/fit_rules/{lob}/seed{seed}.log",
    params:
        job=job(
            "rlcvar.studies.paper.steps.fit_rules",
            lambda w: {
                "tuning": plan.tuning(),
                "cost": study.evaluation.cost,
                "capped_actions": study.baselines.capped_actions,
            },
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule fit_frontier:
    input:
        observed=rules.build_paths.output.observed,
        completed=rules.complete_paths.output.completed,
    output:
        methods="results/fitted/{lob}/tuned-frontier/seed{seed}.json",
    log:
        "logs/fit_frontier/{lob}/seed{seed}.log",
    params:
        job=job(
            "rlcvar.studies.paper.steps.fit_frontier",
            lambda w: {
                "tuning": plan.tuning(),
                "cost": study.evaluation.cost,
                "risk_aversions": study.frontier.appetites,
                "margins": study.frontier.margins,
            },
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule distil:
    input:
        completed=rules.complete_paths.output.completed,
        policy="results/models/hybrid/{lob}/seed{seed}/regime3/policy.npz",
    output:
        methods="results/fitted/{lob}/hybrid_formula/seed{seed}.json",
    log:
        "logs/distil/{lob}/seed{seed}.log",
    params:
        job=job("rlcvar.studies.paper.steps.distil", lambda w: {"tuning": plan.tuning("hybrid")}),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule baselines:
    input:
        expand(rules.fit_classical.output + rules.fit_rules.output, lob=study.lobs, seed=plan.seeds),
