#!/usr/bin/env bash
# Run a command, and cancel the Slurm job that the probe pauses. Leaves what a test needs to know in files.
set -euo pipefail
"$@" &
run=$!
until [ -e paused ]; do
    kill -0 "$run"
    sleep 0.2
done
ls .snakemake/locks > locks.txt
# The plugin names a job's rule in its comment, and only one training runs at a time.
scancel "$(squeue --noheader --states RUNNING --format '%i %k' | awk '/rule_train/ {print $1}')"
status=0
wait "$run" || status=$?
squeue --noheader --states all --format '%k %T %P %m' > jobs.txt
exit "$status"
