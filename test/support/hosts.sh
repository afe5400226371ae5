#!/bin/sh
# Runs a scenario with the orchestrator and each agent on a host of its own: a network namespace on one
# bridge, with a monotonic clock that is hours from the others'. Call it in new user, mount and network namespaces.
# usage: NODES='0 1 2' MULTICAST=on|off hosts.sh NODE CLI RUN_ARGUMENT...
set -eu
node=$1 cli=$2
shift 2
mount -t tmpfs none /run
ip link add switch up type bridge mcast_snooping 0

add_host() {
  ip netns add "host$1"
  ip link add "port$1" type veth peer name eth0 netns "host$1"
  ip link set "port$1" master switch up
  bridge link set dev "port$1" mcast_flood "$MULTICAST"
  ip -n "host$1" address add "10.9.0.$1/24" dev eth0
  ip -n "host$1" link set eth0 up
  ip -n "host$1" link set lo up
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
  on_host $host $((host * 7919)) agent --join 10.9.0.1:7400 --node "$name" &
done
# Some agents' clocks are behind the orchestrator's, and some ahead.
on_host 1 27000 run "$@" --fleet attach --listen 0.0.0.0:7400
