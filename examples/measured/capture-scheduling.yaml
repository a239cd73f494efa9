# On a 10 Mbit/s link, what would the captured flows gain from a priority queue for young flows?
model: scheduling
capacity: 10Mbit/s
arrival_rate: ${capture.flows.arrival_rate}
size: {distribution: empirical, sizes: ${capture.flows.sizes_bytes}}
policies:
  today: {levels: [ps]}
  young_first: {levels: [ps, ps], thresholds: best}
