# Several lines under shared capital. rlcvar/study/group_jobs.py says what each batch fits.
from rlcvar.config.group import GROUP_INPUTS
from rlcvar.study import critics, group_jobs


rule group_views:
    input:
        cells=critics.cell_files(study),
        critic=f"results/forecast/{critics.VALUATIONS[-1]}/critic.npz",
        fold_critics=expand(
            "results/forecast/{year}-fold{fold}/seed{seed}.npz",
            year=critics.VALUATIONS[-1],
            fold=range(study.validation.folds),
            seed=plan.seeds[0],
        ),
    output:
        groups="results/group/groups.npz",
    log:
        "logs/group/views.log",
    params:
        job=job(
            "rlcvar.steps.group_views",
            lambda w: {"lobs": critics.lines(study), "sampling": study.group.sampling},
        ),
        files=files(),
    shell:
        "run_step rlcvar.steps.group_views {params.job:q} {params.files:q} {log:q}"


rule group_fit:
    input:
        groups=rules.group_views.output.groups,
    output:
        policies="results/group/{inputs}/{batch}/policies.npz",
        scores="results/group/{inputs}/{batch}/scores.parquet",
    log:
        "logs/group/{inputs}/{batch}.log",
    wildcard_constraints:
        inputs="|".join(GROUP_INPUTS),
        batch="rules|frontier|seed(?:0|[1-9][0-9]*)",
    params:
        job=job("rlcvar.steps.group_fit", lambda w: group_jobs.fitting(study, w.inputs, w.batch)),
        files=files(),
    message:
        "Fitting the group study's {wildcards.batch}, with {wildcards.inputs} inputs"
    shell:
        "run_step rlcvar.steps.group_fit {params.job:q} {params.files:q} {log:q}"


# The package's rlcvar/shipped/group.npz is a copy of this output, made from the CAS's full files.
rule group_policy:
    input:
        scores=expand(rules.group_fit.output.scores, inputs=GROUP_INPUTS, batch=group_jobs.batches(study)),
        fitted=expand(rules.group_fit.output.policies, inputs=GROUP_INPUTS, batch=group_jobs.batches(study)),
    output:
        policy="results/group/policy.npz",
    log:
        "logs/group/policy.log",
    localrule: True
    params:
        job=job("rlcvar.steps.group_policy", lambda w: {"weights": study.group.weights}),
        files=files(),
    shell:
        "run_step rlcvar.steps.group_policy {params.job:q} {params.files:q} {log:q}"
