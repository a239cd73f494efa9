model: queue
capacity: 100Mbit/s
packet_size: 1000B
cross_rate: 11800/s
probe_rate: 100/s
buffer: 64
