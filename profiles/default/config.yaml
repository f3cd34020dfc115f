# Read by every run of this workflow.

# Compare inputs by content up to this size, so that touching one reruns nothing.
max-checksum-file-size: 500000000
# Redo the jobs that a killed run left unfinished.
rerun-incomplete: true
# Every job takes one core, so there is nothing for the slower ILP scheduler to optimise.
scheduler: greedy
