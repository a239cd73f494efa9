model: processor-sharing
capacity: 500Mbit/s
discipline: dps
classes:
  cloud: {arrival_rate: 60/s, mean_size: 300kB, weight: 16}
  head_office:
    traffic: 120Mbit/s
    weight: 4
    phases: [{mean_size: 200kB, continue: 0.05}, {mean_size: 30MB}]
  backup: {traffic: 110Mbit/s, mean_size: 200MB, weight: 1}
