# The forecast of a book's run-off. rlcvar/studies/forecast/critics.py explains the critics' names.
from rlcvar.studies.forecast import critics


wildcard_constraints:
    critic="|".join(critics.every_critic(study)),
    valuation="|".join(map(str, critics.VALUATIONS)),
    forecaster="|".join([*map(str, critics.VALUATIONS), critics.OWN]),


rule forecast_train:
    input:
        cells=lambda w: critics.cell_files(study, w.critic),
    output:
        critic="results/forecast/{critic}/seed{seed}.npz",
    log:
        "logs/train/run-off/{critic}/seed{seed}.log",
    params:
        job=job(
            "rlcvar.studies.forecast.steps.train", lambda w: critics.training(study, w.critic, int(w.seed))
        ),
        files=files(),
    message:
        "Training the run-off critic {wildcards.critic}, seed {wildcards.seed}\n    log: {log}"
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule forecast_combine:
    input:
        seeds=expand("results/forecast/{{critic}}/seed{seed}.npz", seed=plan.seeds),
    output:
        critic="results/forecast/{critic}/critic.npz",
    log:
        "logs/forecast/{critic}/combine.log",
    localrule: True
    params:
        job=job("rlcvar.studies.forecast.steps.combine"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule forecast_train_mix:
    input:
        cells=lambda w: critics.cell_files(study, w.forecaster),
    output:
        network="results/forecast/{forecaster}/mix{seed}.npz",
    log:
        "logs/train/run-off/{forecaster}/mix{seed}.log",
    params:
        job=job(
            "rlcvar.studies.forecast.steps.train_mix",
            lambda w: critics.training(study, w.forecaster, int(w.seed)) | {"settings": study.forecast.mix},
        ),
        files=files(),
    message:
        "Training the forecast's mix {wildcards.forecaster}, seed {wildcards.seed}\n    log: {log}"
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule forecast_assemble:
    input:
        networks=lambda w: critics.network_files(study, w.forecaster),
        critic="results/forecast/{forecaster}/critic.npz",
    output:
        forecaster="results/forecast/{forecaster}/forecaster.npz",
    log:
        "logs/forecast/{forecaster}/assemble.log",
    localrule: True
    params:
        job=job("rlcvar.studies.forecast.steps.assemble", lambda w: {"blend": study.forecast.blend}),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule forecast_score_outside:
    input:
        forecaster=f"results/forecast/{critics.VALUATIONS[-1]}/forecaster.npz",
        file=critics.outside_file(study),
    output:
        scores="results/forecast/outside.parquet",
    log:
        "logs/forecast/outside.log",
    params:
        job=job("rlcvar.studies.forecast.steps.outside"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule forecast_score:
    input:
        cells=critics.cell_files(study),
        forecaster="results/forecast/{valuation}/forecaster.npz",
    output:
        scores="results/forecast/{valuation}/scores.parquet",
    log:
        "logs/forecast/{valuation}/score.log",
    params:
        job=job(
            "rlcvar.studies.forecast.steps.score",
            lambda w: {
                "lobs": critics.lines(study),
                "valuation": int(w.valuation),
                "draws": study.backtest.draws,
                "seed": study.backtest.seed,
            },
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule forecast_variants:
    input:
        cells=critics.cell_files(study),
        critics=lambda w: [file for _, file in critics.compared(study, int(w.valuation))],
    output:
        scores="results/forecast/{valuation}/variants.parquet",
    log:
        "logs/forecast/{valuation}/variants.log",
    params:
        job=job(
            "rlcvar.studies.forecast.steps.variants",
            lambda w: {
                "lobs": critics.lines(study),
                "valuation": int(w.valuation),
                "names": [name for name, _ in critics.compared(study, int(w.valuation))],
                "adjusted": critics.adjusted(study),
            },
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


# The package's rlcvar/shipped/forecast.npz is a copy of this output, made from the CAS's full files.
rule forecast_model:
    input:
        forecaster=f"results/forecast/{critics.model_critic(study)}/forecaster.npz",
        scores=f"results/forecast/{critics.VALUATIONS[-1]}/scores.parquet",
    output:
        model="results/forecast/model.npz",
    log:
        "logs/forecast/model.log",
    localrule: True
    params:
        job=job("rlcvar.studies.forecast.steps.model"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


# The pictures of the README and docs/forecast-study.md. The committed ones come from the CAS's full files.
rule forecast_docs:
    input:
        figures=expand("results/figures/{name}.png", name=belonging_to(FIGURES, plan, "forecast")),
    output:
        copies=expand("docs/figures/{name}.png", name=belonging_to(FIGURES, plan, "forecast")),
    log:
        "logs/forecast/docs.log",
    localrule: True
    params:
        job=job("rlcvar.pipeline.steps.docs_figures"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"
