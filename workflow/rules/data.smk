rule download:
    output:
        csv="results/raw/{cas_lob}/{edition}.csv",
        record="results/raw/{cas_lob}/{edition}.json",
    log:
        "logs/download/{cas_lob}/{edition}.log",
    localrule: True
    params:
        job=job(
            "rlcvar.pipeline.steps.download",
            lambda w: {"lob": w.cas_lob, "edition": w.edition, "source": study.download.source},
        ),
        files=files(timeout_seconds=study.download.timeout_seconds, attempts=study.download.attempts),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule normalise:
    input:
        editions=expand("results/raw/{{cas_lob}}/{edition}.csv", edition=cas.EDITIONS),
        records=expand("results/raw/{{cas_lob}}/{edition}.json", edition=cas.EDITIONS),
    output:
        cells="results/data/{cas_lob}/cells.parquet",
    log:
        "logs/normalise/{cas_lob}.log",
    localrule: True
    params:
        job=job("rlcvar.pipeline.steps.normalise"),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule read_book:
    input:
        file=lambda w: study.books[w.book].file,
    output:
        cells="results/data/{book}/cells.parquet",
        record="results/raw/{book}/own.json",
    log:
        "logs/read_book/{book}.log",
    localrule: True
    params:
        job=job(
            "rlcvar.pipeline.steps.read_book",
            lambda w: {"lob": w.book, "book": study.books[w.book]},
            content=lambda w: file_hash(study.books[w.book].file),
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule build_paths:
    input:
        cells=lambda w: f"results/data/{w.lob.partition('-fold')[0]}/cells.parquet",
    output:
        observed="results/data/{lob}/observed.parquet",
        completed="results/data/{lob}/completed.parquet",
        test="results/data/{lob}/test.parquet",
        account="results/data/{lob}/account.csv",
    log:
        "logs/build_paths/{lob}.log",
    localrule: True
    params:
        job=job("rlcvar.studies.paper.steps.build_paths", lambda w: plan.paths(w.lob)),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


# Each seed trains and tunes on a completion of its own. Seed 0's equals completed.parquet above.
rule complete_paths:
    input:
        observed=rules.build_paths.output.observed,
    output:
        completed="results/data/{lob}/completed/seed{seed}.parquet",
    log:
        "logs/complete_paths/{lob}/seed{seed}.log",
    localrule: True
    params:
        job=job(
            "rlcvar.studies.paper.steps.complete_paths",
            lambda w: {"completion": study.completion, "seed": int(w.seed)},
        ),
        files=files(),
    shell:
        "run_step {params.job:q} {params.files:q} {log:q}"


rule paths:
    input:
        expand(rules.build_paths.output, lob=study.lobs),
