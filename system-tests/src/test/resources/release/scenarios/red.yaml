model: red
capacity: 20Mbit/s
packet_size: 1500B
flows: 40
rtt: 120ms
red: {min_threshold: 10, max_threshold: 40, max_probability: 0.15, weight: 0.0002, gentle: true}
buffer: 150
sweep:
  rtt: [10ms, 1s]
  weight: [1.0e-7, 0.1]
times: [1s, 5s, 10s, 30s]
