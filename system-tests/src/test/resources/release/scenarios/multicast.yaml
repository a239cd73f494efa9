model: multicast
links:
  feeder: {capacity: 500Mbit/s, unicast: {on-demand: {bandwidth: 6Mbit/s, load: 12}}}
  harbour: {capacity: 300Mbit/s, parent: feeder}
  old-town: {capacity: 250Mbit/s, parent: feeder}
  hills: {capacity: 150Mbit/s, parent: feeder}
channels:
  hd: {count: 40, bandwidth: 9Mbit/s, popularity: 3, zipf: 1.1, holding_time: 25min}
  sd: {count: 80, bandwidth: 3Mbit/s, zipf: 0.8, holding_time: 12min}
populations:
  harbour: {link: harbour, request_rate: 200/h}
  old-town: {link: old-town, request_rate: 140/h}
  hills: {link: hills, request_rate: 55/h}
