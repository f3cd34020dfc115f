# Several lines under shared capital. rlcvar/studies/group/jobs.py says what each batch fits.
from rlcvar.config.group import GROUP_INPUTS
from rlcvar.studies.forecast import critics
from rlcvar.studies.group import jobs as group_jobs


rule group_critics:
    input:
        cells=critics.cell_files(study),
    output:
        critics=expand("results/group/critics/fold{fold}.npz", fold=range(study.validation.folds)),
    log:
        "logs/group/critics.log",
    params:
        job=job("rlcvar.studies.group.steps.critics", lambda w: group_jobs.fold_critics(study)),
        files=files(),
    message:
        "Training a run-off critic without each fold of the older groups, where needed\n    log: {log}"
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule group_views:
    input:
        cells=critics.cell_files(study),
        critic=f"results/forecast/{critics.VALUATIONS[-1]}/critic.npz",
        fold_critics=rules.group_critics.output.critics,
    output:
        groups="results/group/groups.npz",
    log:
        "logs/group/views.log",
    params:
        job=job(
            "rlcvar.studies.group.steps.views",
            lambda w: {"lobs": critics.lines(study), "sampling": study.group.sampling},
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule group_tune:
    input:
        groups=rules.group_views.output.groups,
    output:
        policies="results/group/{inputs}/rules/policies.npz",
        scores="results/group/{inputs}/rules/scores.parquet",
    log:
        "logs/group/{inputs}/rules.log",
    wildcard_constraints:
        inputs="|".join(GROUP_INPUTS),
    params:
        job=job("rlcvar.studies.group.steps.fit", lambda w: group_jobs.fitting(study, w.inputs, "rules")),
        files=files(),
    message:
        "Tuning the groups' rules, with {wildcards.inputs} inputs\n    log: {log}"
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule group_train:
    input:
        groups=rules.group_views.output.groups,
    output:
        policies="results/group/{inputs}/{batch}/policies.npz",
        scores="results/group/{inputs}/{batch}/scores.parquet",
    log:
        "logs/train/group/{inputs}/{batch}.log",
    wildcard_constraints:
        inputs="|".join(GROUP_INPUTS),
        batch="frontier|seed(?:0|[1-9][0-9]*)",
    params:
        job=job("rlcvar.studies.group.steps.fit", lambda w: group_jobs.fitting(study, w.inputs, w.batch)),
        files=files(),
    message:
        "Training the groups' agents: {wildcards.batch}, with {wildcards.inputs} inputs\n    log: {log}"
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


# The package's rlcvar/shipped/group.npz is a copy of this output, made from the CAS's full files.
rule group_policy:
    input:
        scores=expand(rules.group_train.output.scores, inputs=GROUP_INPUTS, batch=group_jobs.batches(study)),
        fitted=expand(rules.group_train.output.policies, inputs=GROUP_INPUTS, batch=group_jobs.batches(study)),
    output:
        policy="results/group/policy.npz",
    log:
        "logs/group/policy.log",
    localrule: True
    params:
        job=job("rlcvar.studies.group.steps.policy", lambda w: {"weights": study.group.weights}),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule group_docs:
    input:
        figures=expand("results/figures/{name}.png", name=belonging_to(FIGURES, plan, "group")),
    output:
        copies=expand("docs/figures/{name}.png", name=belonging_to(FIGURES, plan, "group")),
    log:
        "logs/group/docs.log",
    localrule: True
    params:
        job=job("rlcvar.pipeline.steps.docs_figures"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"
