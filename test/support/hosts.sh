#!/bin/sh
# Runs a scenario with the orchestrator and each agent on a host of its own: a network namespace on a bridge, with a
# monotonic clock that is hours from the others'. Call it in new user, mount, network and PID namespaces.
# usage: NODES='0 1 2' [MULTICAST=off] [AIR=on] [FAULT=COMMANDS] hosts.sh NODE CLI RUN_ARGUMENT...
# The orchestrator is on host 1, and the nodes on hosts 2 and up. With AIR, frames go over a second bridge.
# FAULT is run beside them, and may use the functions below. It expects the results in ./run.
set -eu
node=$1 cli=$2
shift 2
mount -t tmpfs none /run
for bridge in control air; do ip link add $bridge up type bridge mcast_snooping 0; done

# plug HOST BRIDGE [LAST_BYTE_OF_ADDRESS]
plug() {
  [ "$2" = air ] && subnet=10.9.1 || subnet=10.9.0
  ip link add "$2$1" type veth peer name "to-$2" netns "host$1"
  ip link set "$2$1" master "$2" up
  bridge link set dev "$2$1" mcast_flood "${MULTICAST:-on}"
  ip -n "host$1" address add "$subnet.${3:-$1}/24" dev "to-$2"
  ip -n "host$1" link set "to-$2" up
}

# unplug HOST BRIDGE, as `docker network disconnect` does.
unplug() { ip link delete "$2$1"; }

# Waits until the run has been measured for this many seconds of true time.
after() { until grep -qs "^${1}000000000," run/probes.csv; do sleep 0.1; done; }

add_host() {
  ip netns add "host$1"
  ip -n "host$1" link set lo up
  plug "$1" control
}

on_host() {
  number=$1 offset=$2
  shift 2
  ip netns exec "host$number" unshare --time --monotonic "$offset" --fork "$node" "$cli" "$@"
}

add_host 1
host=1
for name in $NODES; do
  host=$((host + 1))
  add_host $host
  [ -z "${AIR:-}" ] || plug $host air
  on_host $host $((host * 7919)) agent --join 10.9.0.1:7400 --node "$name" ${AIR:+--air "10.9.1.$host"} ${AGENT_FLAGS:-} &
done
eval "${FAULT:-}" &
# Some agents' clocks are behind the orchestrator's, and some ahead.
on_host 1 27000 run "$@" --fleet attach --listen 0.0.0.0:7400
