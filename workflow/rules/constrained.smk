# The agent that is given a limit. `limits` reaches no job that trains, tunes or prices.
from typing import get_args

from rlcvar.config.constrained import Check
from rlcvar.studies.paper.constrained import jobs as limit_jobs

CHECKPOINTS = [f"checkpoint{fold}.npz" for fold in range(study.validation.folds)]


def limit_samples(sample):
    return lambda w: limit_jobs.samples(study, sample)


rule constrained_train:
    input:
        observed=limit_samples("observed"),
        previous=lambda w: [
            f"results/constrained/seed{w.seed}/regime{int(w.level)-1}/{name}"
            for name in CHECKPOINTS
            if w.level != "0"
        ],
    output:
        checkpoints=["results/constrained/seed{seed}/regime{level}/" + name for name in CHECKPOINTS],
        policy="results/constrained/seed{seed}/regime{level}/policy.npz",
        settings="results/constrained/seed{seed}/regime{level}/settings.json",
        curve="results/constrained/seed{seed}/regime{level}/curve.csv",
    log:
        "logs/train/constrained/seed{seed}/regime{level}.log",
    params:
        job=job(
            "rlcvar.studies.paper.steps.constrained_train",
            lambda w: limit_jobs.training(study, int(w.seed))
            | {"level": int(w.level), "economy": limit_jobs.economy(study, int(w.level))},
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


def last_regime(who):
    seed = f"seed{plan.seeds[0]}" if who == "untrained" else who
    return f"results/constrained/{seed}/regime{LEVELS[-1]}/policy.npz"


rule constrained_price:
    input:
        observed=limit_samples("observed"),
        trained=lambda w: last_regime(w.who),
    output:
        policy="results/constrained/{who}/policy.npz",
    log:
        "logs/constrained_price/{who}.log",
    wildcard_constraints:
        who=r"seed\d+|untrained",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.constrained_price",
            lambda w: limit_jobs.pricing(study) | {"untrained": w.who == "untrained"},
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule constrained_opponents:
    input:
        observed=limit_samples("observed"),
    output:
        opponents="results/constrained/opponents/methods.json",
    log:
        "logs/constrained_opponents.log",
    params:
        job=job(
            "rlcvar.studies.paper.steps.constrained_opponents",
            lambda w: limit_jobs.tuning(study),
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule constrained_evaluate:
    input:
        fitted=lambda w: (
            rules.constrained_opponents.output.opponents
            if w.who in ("opponents", "rule_curve")
            else rules.constrained_price.output.policy
        ),
        test=limit_samples("test"),
    output:
        scores="results/constrained/{who}/scores.npz",
    log:
        "logs/constrained_evaluate/{who}.log",
    wildcard_constraints:
        who=r"seed\d+|untrained|opponents|rule_curve",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.constrained_evaluate",
            lambda w: {
                "lobs": limit_jobs.lines(study),
                "examination": limit_jobs.examination(study),
                "limits": None if w.who == "rule_curve" else sorted(study.limits, reverse=True),
            },
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


# The first seed's policy is exported, never the best one's: that would be a choice made on the test years.
rule constrained_export:
    input:
        policy=f"results/constrained/seed{plan.seeds[0]}/policy.npz",
        completed=limit_samples("completed"),
        test=limit_samples("test"),
    output:
        exported="results/constrained/policy.npz",
    log:
        "logs/constrained_export.log",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.constrained_export",
            lambda w: {
                "examination": limit_jobs.examination(study, shocks=[1]),
                "confidence": study.report.confidence,
            },
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


# The rest serve the target limit_checks.
rule constrained_remedies:
    input:
        observed=limit_samples("observed"),
        trained=lambda w: last_regime(f"seed{w.seed}"),
    output:
        trials="results/constrained/seed{seed}/remedies.parquet",
    log:
        "logs/constrained_remedies/seed{seed}.log",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.constrained_remedies",
            lambda w: limit_jobs.pricing(study) | {"limits": sorted(study.limits, reverse=True)},
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule constrained_at_check_limit:
    input:
        fitted="results/constrained/seed{seed}/policy.npz",
        test=limit_samples("test"),
    output:
        scores="results/constrained/at_check_limit/seed{seed}/scores.npz",
    log:
        "logs/constrained_at_check_limit/seed{seed}.log",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.constrained_evaluate",
            lambda w: {
                "lobs": limit_jobs.lines(study),
                "examination": limit_jobs.examination(study, shocks=[]),
                "limits": [study.constrained.check_limit],
            },
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule constrained_check:
    input:
        observed=limit_samples("observed"),
        test=limit_samples("test"),
    output:
        scores="results/constrained/{check}/seed{seed}/scores.npz",
    log:
        "logs/train/constrained/{check}/seed{seed}.log",
    wildcard_constraints:
        check="|".join(get_args(Check)),
    params:
        job=job(
            "rlcvar.studies.paper.steps.constrained_check",
            lambda w: limit_jobs.training(study, int(w.seed))
            | {
                "check": w.check,
                "limit": study.constrained.check_limit,
                "pricing": study.constrained.pricing,
                "examination": limit_jobs.examination(study, shocks=[]),
            },
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule constrained_hindsight:
    input:
        test=limit_samples("test"),
    output:
        scores="results/constrained/hindsight_curve/scores.npz",
    log:
        "logs/constrained_hindsight.log",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.constrained_hindsight",
            lambda w: limit_jobs.opponents(study)
            | {"examination": limit_jobs.examination(study, shocks=[])},
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"
