# A branch office's uplink. TCP gives a flow a share inversely proportional to its round trip,
# so the nearby cloud (10 ms) outweighs the head office (40 ms) and the far backup site (160 ms).
model: processor-sharing
capacity: 500Mbit/s
discipline: dps
classes:
  cloud: {arrival_rate: 60/s, mean_size: 300kB, weight: 16}
  head_office:
    traffic: 120Mbit/s
    weight: 4
    # Mostly documents; one transfer in twenty goes on to be a large file.
    phases: [{mean_size: 200kB, continue: 0.05}, {mean_size: 30MB}]
  backup: {traffic: 110Mbit/s, mean_size: 200MB, weight: 1}
