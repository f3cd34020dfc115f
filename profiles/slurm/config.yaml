# snakemake --profile profiles/slurm. docs/workflow.md has the measurements behind these requests.
executor: slurm
jobs: 50

# Without these, Slurm's defaults apply. On the command line:
#   --default-resources slurm_partition=short slurm_account=actuarial
# default-resources:
#   slurm_partition: short
#   slurm_account: actuarial

# For the steps that stay on the submitting host: those marked `localrule`. They take less
# time than submitting them would, and compute nodes often cannot download.
local-cores: 2
# A job that is cancelled, or runs out of time or memory, is submitted again with a larger request.
retries: 2
keep-going: true
latency-wait: 60
# Most jobs take well under a minute, and an agent's four run one after another.
slurm-init-seconds-before-status-checks: 10

set-resources:  # runtime is in minutes
  train: {mem_mb: 1000 * attempt, runtime: 5 * attempt * attempt}
  fit_rules: {mem_mb: 800 * attempt, runtime: 5 * attempt * attempt}
  fit_frontier: {mem_mb: 800 * attempt, runtime: 10 * attempt * attempt}
  evaluate_own_method: {mem_mb: 2000 * attempt, runtime: 30 * attempt * attempt}
  distil: {mem_mb: 1000 * attempt, runtime: 5 * attempt * attempt}
  constrained_train: {mem_mb: 1000 * attempt, runtime: 5 * attempt * attempt}
  constrained_opponents: {mem_mb: 800 * attempt, runtime: 5 * attempt * attempt}
  constrained_check: {mem_mb: 1000 * attempt, runtime: 15 * attempt * attempt}
  backtest_score: {mem_mb: 800 * attempt, runtime: 5 * attempt * attempt}
  forecast_train: {mem_mb: 1000 * attempt, runtime: 5 * attempt * attempt}
  forecast_train_mix: {mem_mb: 1000 * attempt, runtime: 5 * attempt * attempt}
  forecast_score: {mem_mb: 800 * attempt, runtime: 5 * attempt * attempt}
  forecast_score_outside: {mem_mb: 800 * attempt, runtime: 5 * attempt * attempt}
  forecast_variants: {mem_mb: 800 * attempt, runtime: 5 * attempt * attempt}
  group_critics: {mem_mb: 1000 * attempt, runtime: 10 * attempt * attempt}
  group_views: {mem_mb: 800 * attempt, runtime: 5 * attempt * attempt}
  group_tune: {mem_mb: 800 * attempt, runtime: 5 * attempt * attempt}
  group_train: {mem_mb: 1000 * attempt, runtime: 10 * attempt * attempt}
