rule fit_classical:
    input:
        observed=rules.build_paths.output.observed,
    output:
        methods="results/fitted/{lob}/classical.json",
    log:
        "logs/fit_classical/{lob}.log",
    conda:
        ENVIRONMENT
    params:
        job=job("fit_classical", lambda w: study.baselines),
        files=files(),
    shell:
        STEP


rule fit_rules:
    input:
        completed=rules.build_paths.output.completed,
    output:
        methods="results/fitted/{lob}/rules.json",
    log:
        "logs/fit_rules/{lob}.log",
    conda:
        ENVIRONMENT
    params:
        job=job(
            "fit_rules",
            lambda w: {
                "ground": plan.ground(),
                "cost": study.evaluation.cost,
                "capped_actions": study.baselines.capped_actions,
            },
        ),
        files=files(),
    shell:
        STEP


rule fit_frontier:
    input:
        observed=rules.build_paths.output.observed,
        completed=rules.build_paths.output.completed,
    output:
        methods="results/fitted/{lob}/frontier.json",
    log:
        "logs/fit_frontier/{lob}.log",
    conda:
        ENVIRONMENT
    params:
        job=job(
            "fit_frontier",
            lambda w: {
                "ground": plan.ground(),
                "cost": study.evaluation.cost,
                "appetites": study.frontier.appetites,
                "margins": study.frontier.margins,
            },
        ),
        files=files(),
    shell:
        STEP


rule distil:
    input:
        completed=rules.build_paths.output.completed,
        policy=lambda w: plan.policy("hybrid", w.lob, w.seed),
    output:
        methods="results/fitted/{lob}/hybrid_formula/seed{seed}.json",
    log:
        "logs/distil/{lob}/seed{seed}.log",
    conda:
        ENVIRONMENT
    params:
        job=job("distil", lambda w: {"ground": plan.ground("hybrid")}),
        files=files(),
    shell:
        STEP


rule baselines:
    input:
        expand(rules.fit_classical.output + rules.fit_rules.output, lob=study.lobs),
