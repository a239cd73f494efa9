# What does a 20 MB upload get beside the traffic that is on the way out now?
# For a download, write "reverse" in place of "forward".
model: processor-sharing
capacity: ${forward.bottleneck.capacity_bps}
classes:
  uploads: {traffic: ${forward.bottleneck.cross_bps}, mean_size: 20MB}
