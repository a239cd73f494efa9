# Would these RED settings hold 20 long downloads steady at the measured bottleneck?
# It needs no capture, so it also suits the agent's `models:`.
model: red
capacity: ${bottleneck.capacity_bps}
packet_size: 1500B
flows: 20
rtt: 120ms
red: {min_threshold: 5, max_threshold: 30, max_probability: 0.2, weight: 0.0001, gentle: true}
