# The first seed's policy is exported, never the best one's: that would be a choice made on the test years.
rule export_policy:
    input:
        policy=lambda w: plan.policy("hybrid", w.lob, plan.seeds[0]),
        fitted=expand(
            "results/fitted/{{lob}}/{name}.json",
            name=["classical", "rules", f"hybrid_formula/seed{plan.seeds[0]}"],
        ),
        test=rules.build_paths.output.test,
    output:
        exported="results/policies/{lob}.npz",
    log:
        "logs/export_policy/{lob}.log",
    conda:
        ENVIRONMENT
    params:
        job=job(
            "export_policy",
            lambda w: {"scoring": study.evaluation.scoring(), "completed": bool(plan.paths(w.lob)["folds"])},
        ),
        files=files(),
    shell:
        STEP


# The files in rlcvar/policies/shipped are copies of these, under workflow/configs/published.yaml.
rule policies:
    input:
        expand(rules.export_policy.output, lob=study.lobs),
