# results/
#   raw/{lob}/                   the CAS files, and where each came from
#   data/{lob}/                  cells; observed, completed and test paths; what was dropped
#   models/{agent}/{lob}/seed{seed}/regime{level}/
#                                policy, checkpoint, settings and learning curve
#   fitted/{lob}/                classical methods, rules and the hybrid's formula
#   scores/{lob}/{method_group}/ metrics for each resample of the insurers
#   tables/{name}.csv|md|tex|html
#   figures/{name}.png|pdf
#   calibration/{lob}.md|json    the record to sign off
#   policies/{lob}.npz           the hybrid, for `rlcvar recommend`
#   constrained/                 the agent that is given a limit: each seed's policy and scores; its opponents
#   backtest/                    how often the classical bounds held
#   forecast/{critic}/           the run-off critic's seeds, their average and its scores
#   forecast/model.npz           that critic with its track record, for `rlcvar forecast`
#   group/                       the groups; each batch's policies and run-offs; the policy behind `hold`
#   report.html
#
# A line called wkcomp-fold0 is wkcomp with one fold of its training insurers in place of the test years.
from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/train.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/constrained.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/pages.smk"
include: "workflow/rules/policies.smk"
include: "workflow/rules/backtest.smk"
include: "workflow/rules/ship.smk"
include: "workflow/rules/forecast.smk"
include: "workflow/rules/group.smk"


rule all:
    default_target: True
    input:
        [
            target_files(target)
            for target in DEFAULT_TARGETS
            if target != "group" or group_jobs.has_groups(plan)
            if target != "limit" or limit_jobs.has_lines(plan)
        ],
        rules.report.output,
