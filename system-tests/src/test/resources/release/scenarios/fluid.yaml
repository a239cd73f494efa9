model: fluid
sources:
  cameras: {count: 24, peak_rate: 8Mbit/s, mean_on: 30ms, mean_off: 70ms}
  desktops: {count: 60, peak_rate: 20Mbit/s, mean_on: 15ms, mean_off: 285ms}
  encoder:
    count: 2
    rates: [2Mbit/s, 8Mbit/s, 25Mbit/s]
    transitions: [[0, 6, 0], [3, 0, 4], [20, 5, 0]]
links:
  uplink: {capacity: 200Mbit/s}
target_loss: 1.0e-6
