#!/usr/bin/env bash
# Run one command against a throw-away single-node Slurm, then stop the daemons by pid.
#   tests/workflow/with-slurm.sh snakemake --profile profiles/slurm --slurm-status-command squeue
# Needs root and: apt-get install --no-install-recommends slurm-wlm munge iproute2
# Everything runs in a private network namespace whose only interface is loopback.
set -euo pipefail
[ $# -gt 0 ] || { echo "usage: $0 COMMAND [ARGS...]" >&2; exit 2; }
if [ -z "${SLURM_UP_INSIDE:-}" ]; then
    SLURM_UP_INSIDE=1 exec unshare --net --mount bash "$0" "$@"
fi
ip link set lo up
ip addr add 127.0.0.2/8 dev lo  # getaddrinfo(AI_ADDRCONFIG) ignores 127.0.0.1

state=$(mktemp -d "${TMPDIR:-/tmp}/slurm.XXXXXX")
chmod 755 "$state"
mkdir "$state/ctld" "$state/spool"
host=$(hostname -s)
# SLURM_CONF does not reach the srun the plugin nests in each job, so use the default
# path. The mount is private to this script: the host's /etc/slurm is untouched.
mount --bind "$state" /etc/slurm
cat > "$state/slurm.conf" <<CONF
ClusterName=local
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.sock
StateSaveLocation=$state/ctld
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
$(slurmd -C | head -1) NodeAddr=127.0.0.1
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=other Nodes=ALL State=UP
SchedulerParameters=batch_sched_delay=0,sched_interval=1
CONF

pids=()
stop() {
    scancel --user="$(id -un)" 2>/dev/null || true  # this private cluster only
    for ((i = ${#pids[@]} - 1; i >= 0; i--)); do
        kill "${pids[i]}" 2>/dev/null || true
        wait "${pids[i]}" 2>/dev/null || true
    done
    echo "with-slurm: stopped ${pids[*]}; logs in $state" >&2
}
trap stop EXIT

mungekey --create --keyfile="$state/munge.key"
munged --foreground --key-file="$state/munge.key" --socket="$state/munge.sock" \
    --pid-file="$state/munged.pid" --seed-file="$state/munged.seed" >"$state/munged.log" 2>&1 &
pids+=($!)
for _ in $(seq 600); do [ -S "$state/munge.sock" ] && break; sleep 0.1; done
slurmctld -D >"$state/slurmctld.log" 2>&1 &
pids+=($!)
slurmd -D >"$state/slurmd.log" 2>&1 &
pids+=($!)
until [ "$(sinfo -h -o %T 2>/dev/null)" = idle ]; do
    ((SECONDS < 300)) || { tail -n 8 "$state"/*.log >&2; exit 1; }
    sleep 0.5
done
echo "with-slurm: node idle after ${SECONDS}s" >&2
"$@"
