model: loss-network
links:
  core: {capacity: 150Mbit/s}
  paris: {capacity: 80Mbit/s}
  lyon: {capacity: 60Mbit/s}
  lille: {capacity: 40Mbit/s}
classes:
  paris-voice: {bandwidth: 100kbit/s, load: 120, route: [paris, core]}
  paris-video: {bandwidth: 2500kbit/s, arrival_rate: 30/h, holding_time: 30min, route: [paris, core]}
  lyon-voice: {bandwidth: 100kbit/s, load: 70, route: [lyon, core]}
  lyon-video: {bandwidth: 2500kbit/s, arrival_rate: 22/h, holding_time: 30min, route: [lyon, core]}
  lille-voice: {bandwidth: 100kbit/s, load: 45, route: [lille, core]}
  lille-video: {bandwidth: 2500kbit/s, arrival_rate: 16/h, holding_time: 30min, route: [lille, core]}
