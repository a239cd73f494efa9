model: diffserv
capacity: 200Mbit/s
priorities: 4
marking: per-flow
buffers:
  realtime: {limits: [4, 8, 12, 16], weight: 3}
  elastic: {limits: [15, 30, 45, 60], weight: 1}
groups:
  calls: {protocol: udp, flows: 20, contracted_rate: 4Mbit/s, rate: 1.2Mbit/s, buffer: realtime}
  business: {protocol: tcp, flows: 8, contracted_rate: 12Mbit/s, rtt: 30ms, buffer: elastic}
  home: {protocol: tcp, flows: 30, contracted_rate: 3Mbit/s, rtt: 30ms, buffer: elastic}
