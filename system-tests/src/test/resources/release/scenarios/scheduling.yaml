model: scheduling
capacity: 200Mbit/s
traffic: 170Mbit/s
size: {distribution: bounded-pareto, min: 4kB, max: 200MB, shape: 1.1}
policies:
  today: {levels: [ps]}
  two_queues: {levels: [ps, ps], thresholds: [64KiB]}
  tuned: {levels: [ps, ps], thresholds: best}
  least_sent_first: {levels: [fb]}
at_sizes: [10kB, 500kB, 100MB]
run2c: {threshold: 64KiB, random_bits: 8}
