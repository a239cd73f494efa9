model: insensitive-routing
links:
  main: {capacity: 10Gbit/s}
  spare: {capacity: 8Gbit/s}
min_rate: 2Gbit/s
classes:
  studio: {links: [main, spare], traffic: 8Gbit/s, mean_size: 40GB}
  archive: {links: [main], traffic: 3Gbit/s, mean_size: 120GB}
