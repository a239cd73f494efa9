# A branch office's 100 Mbit/s uplink at its busiest: how much does a 64-packet buffer lose?
model: queue
capacity: 100Mbit/s
packet_size: 1000B
cross_rate: 11800/s
probe_rate: 100/s
buffer: 64
