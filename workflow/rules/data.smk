rule download:
    output:
        csv="results/raw/{cas_lob}/{edition}.csv",
        record="results/raw/{cas_lob}/{edition}.json",
    log:
        "logs/download/{cas_lob}/{edition}.log",
    conda:
        ENVIRONMENT
    params:
        job=job(
            "download", lambda w: {"lob": w.cas_lob, "edition": w.edition, "source": study.download.source}
        ),
        files=files(timeout_seconds=study.download.timeout_seconds, attempts=study.download.attempts),
    shell:
        STEP


rule normalise:
    input:
        editions=expand("results/raw/{{cas_lob}}/{edition}.csv", edition=cas.EDITIONS),
        records=lambda w: plan.sources([w.cas_lob]),
    output:
        cells="results/data/{cas_lob}/cells.parquet",
    log:
        "logs/normalise/{cas_lob}.log",
    conda:
        ENVIRONMENT
    params:
        job=job("normalise"),
        files=files(),
    shell:
        STEP


rule read_book:
    input:
        file=lambda w: study.books[w.book].file,
    output:
        cells="results/data/{book}/cells.parquet",
        record="results/raw/{book}/own.json",
    log:
        "logs/read_book/{book}.log",
    conda:
        ENVIRONMENT
    params:
        job=job(
            "read_book",
            lambda w: {"lob": w.book, "book": study.books[w.book]},
            content=lambda w: file_hash(study.books[w.book].file),
        ),
        files=files(),
    shell:
        STEP


rule build_paths:
    input:
        cells=lambda w: plan.cells(w.lob),
    output:
        observed="results/data/{lob}/observed.parquet",
        completed="results/data/{lob}/completed.parquet",
        test="results/data/{lob}/test.parquet",
        account="results/data/{lob}/account.csv",
    log:
        "logs/build_paths/{lob}.log",
    conda:
        ENVIRONMENT
    params:
        job=job("build_paths", lambda w: plan.paths(w.lob)),
        files=files(),
    shell:
        STEP


rule paths:
    input:
        expand(rules.build_paths.output, lob=study.lobs),
