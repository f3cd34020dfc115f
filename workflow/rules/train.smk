rule train:
    input:
        completed=rules.build_paths.output.completed,
        previous=lambda w: plan.previous_checkpoint(w.agent, w.lob, int(w.seed), int(w.level)),
    output:
        checkpoint="results/models/{agent}/{lob}/seed{seed}/regime{level}/checkpoint.npz",
        policy="results/models/{agent}/{lob}/seed{seed}/regime{level}/policy.npz",
        settings="results/models/{agent}/{lob}/seed{seed}/regime{level}/settings.json",
        curve="results/models/{agent}/{lob}/seed{seed}/regime{level}/curve.csv",
    log:
        "logs/train/{agent}/{lob}/seed{seed}/regime{level}.log",
    conda:
        ENVIRONMENT
    params:
        job=job("train", lambda w: plan.training(w.agent, w.lob, int(w.seed), int(w.level))),
        files=files(),
    shell:
        STEP


rule models:
    input:
        expand(
            rules.train.output.policy, agent=roster.compared, lob=study.lobs, seed=plan.seeds, level=LEVELS
        ),
