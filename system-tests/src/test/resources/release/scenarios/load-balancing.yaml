model: load-balancing
servers:
  cable: {capacity: 400Mbit/s, weights: {interactive: 3}}
  dsl: {capacity: 100Mbit/s}
classes:
  interactive: {arrival_rate: 40/s, mean_size: 400kB}
  updates: {traffic: 150Mbit/s, mean_size: 3MB}
