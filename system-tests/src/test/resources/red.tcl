# Long-lived TCP flows through one RED queue in ns-2. Prints "time queue departures drops" every 20 ms after a warm-up.
lassign $argv bps flows rtt minThreshold maxThreshold maxProbability weight buffer warmUp seconds

set ns [new Simulator]
$ns use-scheduler Heap
remove-all-packet-headers
add-packet-header Flags IP TCP
$defaultRNG seed 1

Queue/RED set bytes_ false
Queue/RED set queue_in_bytes_ false
Queue/RED set mean_pktsize_ 1500
Queue/RED set thresh_ $minThreshold
Queue/RED set maxthresh_ $maxThreshold
Queue/RED set q_weight_ $weight
Queue/RED set gentle_ true
# RED's packet counter about doubles the share that is dropped, so it gets half, as the manual advises for routers.
Queue/RED set wait_ false
Queue/RED set linterm_ [expr {2.0 / $maxProbability}]

Agent/TCP set packetSize_ 1460
Agent/TCP set window_ 100000
# The model is of flows that have long left slow start.
Agent/TCP set max_ssthresh_ 2
Agent/TCP set minrto_ 0.2

set sender [$ns node]
set receiver [$ns node]
$ns simplex-link $sender $receiver $bps [expr {$rtt / 2}] RED
$ns simplex-link $receiver $sender $bps [expr {$rtt / 2}] DropTail
$ns queue-limit $sender $receiver $buffer
$ns queue-limit $receiver $sender 100000
set queue [$ns monitor-queue $sender $receiver ""]

for {set i 0} {$i < $flows} {incr i} {
  set tcp [$ns create-connection TCP/Sack1 $sender TCPSink/Sack1 $receiver $i]
  # A random wait of up to a few packet times keeps the flows out of step.
  $tcp set overhead_ [expr {4 * 12000.0 / $bps}]
  $ns at [$defaultRNG uniform 0 [expr {10 * $rtt}]] "[$tcp attach-app FTP] start"
}

proc sample {} {
  global ns queue
  puts "[$ns now] [$queue set pkts_] [$queue set pdepartures_] [$queue set pdrops_]"
  $ns after 0.02 sample
}
$ns at $warmUp sample
$ns at [expr {$warmUp + $seconds}] "exit 0"
$ns run
