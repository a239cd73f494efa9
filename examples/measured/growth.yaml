# What does a 5 MB transfer get if the bottleneck's traffic grows by a third?
model: processor-sharing
capacity: ${bottleneck.capacity_bps}
classes:
  transfers: {traffic: ${bottleneck.cross_bps * 4 / 3}, mean_size: 5MB}
