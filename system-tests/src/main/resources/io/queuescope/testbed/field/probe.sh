#!/bin/sh
# probe ADDRESS PROTOCOL SECONDS [OPTION...] probes across the network that the job has built, which
# also brings /start-traffic and /count. It leaves report.json, the sender's probes.pcap, and the
# kernel's counts before and after.
set -eu
far=$1 protocol=$2 seconds=$3
shift 3
# BusyBox prefers its own ip to the one on the path.
ip=/tools/ip

if [ "$protocol" != icmp ]; then
  $ip netns exec far /product/queuescope reflect --listen "$far:862" &
  until $ip netns exec far grep -qs ":$(printf %04X 862)" /proc/net/udp /proc/net/udp6; do
    kill -0 $!
    sleep 0.3
  done
fi
$ip netns exec near tcpdump -Z root -n -i eth0 -s 128 --time-stamp-precision nano -w probes.pcap ip &
capture=$!
sh /start-traffic
$ip netns exec near /product/queuescope probe "$far" --protocol "$protocol" --duration "${seconds}s" --json "$@" \
  >report.json &
probe=$!

# The truth must cover the same time as the probes, so counting starts with the first few.
until awk '/eth0/ && $11 > 4 { begun = 1 } END { exit !begun }' "/proc/$capture/net/dev"; do
  kill -0 $probe
  sleep 0.1
done
sh -e /count >before
sleep "$seconds"
sh -e /count >after
wait $probe

# tcpdump is handed its last packets up to a second late.
sleep 1.1
kill $capture
wait $capture || true
