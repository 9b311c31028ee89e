#!/bin/sh
# Runs a command beside a one-node Slurm cluster that takes arrays of at most three tasks. Needs root.
# The cluster has its own network and process ids, so it reaches nothing and ends with the command.
set -eu
if [ $$ != 1 ]; then
  home=$(mktemp -d)
  trap 'rm -rf "$home"' EXIT
  CLUSTER_HOME=$home unshare --net --pid --mount-proc --kill-child sh "$0" "$@"
  exit
fi

home=${CLUSTER_HOME:?}
host=$(uname -n | cut -d. -f1)
export PATH="$PATH:/usr/sbin:/sbin" SLURM_CONF="$home/slurm.conf"

# Slurm resolves no address unless an interface besides loopback has one.
ip link set lo up
ip link add v0 type veth peer name v1
ip address add 10.250.0.1/24 dev v0
ip link set v0 up
ip link set v1 up

chmod 755 "$home"
mkdir "$home/state" "$home/spool"
(umask 077 && head -c 128 /dev/urandom >"$home/key")
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$home/munge
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
MaxArraySize=3
NodeName=$host NodeAddr=127.0.0.1 CPUs=3
PartitionName=main Nodes=$host Default=YES State=UP
END

munged --force --key-file="$home/key" --socket="$home/munge" --pid-file="$home/munged.pid" \
  --log-file="$home/munged.log" --seed-file="$home/seed"
slurmctld -D >"$home/slurmctld.log" 2>&1 &
slurmd -D >"$home/slurmd.log" 2>&1 &

tries=0
until [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; do
  tries=$((tries + 1))
  [ $tries -lt 100 ] || { cat "$home"/*.log >&2 && exit 1; }
  sleep 0.3
done
"$@"
