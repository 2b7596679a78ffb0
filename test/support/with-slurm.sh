#!/usr/bin/env bash
# Runs a command beside a private single-node Slurm cluster on the loopback address, then stops it.
# Usage (as root): with-slurm.sh COMMAND [ARG...]
# Needs Debian's slurmctld, slurmd, slurm-client and munge. Arrays are kept short, so that tests meet the limit.
set -euo pipefail

dir=$(mktemp -d)
chmod 755 "$dir"
pids=()
trap 'kill "${pids[@]}" 2>/dev/null; wait; rm -rf "$dir"' EXIT

host=$(hostname -s)
export SLURM_CONF=$dir/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
MaxArraySize=4
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=brief Nodes=ALL MaxTime=1 State=UP
CONF
mkdir "$dir/state" "$dir/spool"

mungekey --create --keyfile "$dir/munge.key"
munged --foreground --force --key-file "$dir/munge.key" --socket "$dir/munge.socket" \
  --pid-file "$dir/munged.pid" --seed-file "$dir/munged.seed" >"$dir/munged.log" 2>&1 &
pids+=($!)
for _ in $(seq 50); do [ -S "$dir/munge.socket" ] && break; sleep 0.1; done
slurmctld -D >"$dir/slurmctld.log" 2>&1 &
pids+=($!)
slurmd -D >"$dir/slurmd.log" 2>&1 &
pids+=($!)

is_idle() { [ "$(sinfo -h -o %t 2>/dev/null)" = idle ]; }
for _ in $(seq 60); do is_idle && break; sleep 0.5; done
is_idle || { tail "$dir"/*.log >&2; echo "Slurm did not start" >&2; exit 1; }

"$@"
