def previous_checkpoint(w):
    level = int(w.level) - 1
    return (
        [f"results/models/{w.agent}/{w.lob}/seed{w.seed}/regime{level}/checkpoint.npz"] if level >= 0 else []
    )


rule train:
    input:
        completed=rules.complete_paths.output.completed,
        previous=previous_checkpoint,
    output:
        checkpoint="results/models/{agent}/{lob}/seed{seed}/regime{level}/checkpoint.npz",
        policy="results/models/{agent}/{lob}/seed{seed}/regime{level}/policy.npz",
        settings="results/models/{agent}/{lob}/seed{seed}/regime{level}/settings.json",
        curve="results/models/{agent}/{lob}/seed{seed}/regime{level}/curve.csv",
    log:
        "logs/train/{agent}/{lob}/seed{seed}/regime{level}.log",
    params:
        job=job(
            "rlcvar.studies.paper.steps.train",
            lambda w: plan.training(w.agent, w.lob, int(w.seed), int(w.level)),
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule models:
    input:
        expand(
            rules.train.output.policy,
            agent=definitions.compared,
            lob=study.lobs,
            seed=plan.seeds,
            level=LEVELS,
        ),
