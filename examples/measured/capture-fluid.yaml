# What buffer do the captured on-off flows need on a 3 Mbit/s link, to lose one byte in 10,000?
model: fluid
sources: ${capture.on_off.sources}
links:
  uplink: {capacity: 3Mbit/s}
target_loss: 1.0e-4
