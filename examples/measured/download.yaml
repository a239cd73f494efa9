# What does a 20 MB download get beside the traffic that is on the way back now?
model: processor-sharing
capacity: ${reverse.bottleneck.capacity_bps}
classes:
  downloads: {traffic: ${reverse.bottleneck.cross_bps}, mean_size: 20MB}
