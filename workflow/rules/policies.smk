# The first seed's policy is exported, never the best one's: that would be a choice made on the test years.
rule export_policy:
    input:
        policy=f"results/models/hybrid/{{lob}}/seed{plan.seeds[0]}/regime3/policy.npz",
        fitted=expand(
            "results/fitted/{{lob}}/{name}.json",
            name=["classical", f"tuned-rules/seed{plan.seeds[0]}", f"hybrid_formula/seed{plan.seeds[0]}"],
        ),
        test=rules.build_paths.output.test,
    output:
        exported="results/policies/{lob}.npz",
    log:
        "logs/export_policy/{lob}.log",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.export_policy",
            lambda w: {"scoring": study.evaluation.scoring(), "completed": bool(plan.paths(w.lob)["folds"])},
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule policies:
    input:
        expand(rules.export_policy.output, lob=study.lobs),
        rules.constrained_export.output if limit_jobs.serves_lobs(study) else [],
