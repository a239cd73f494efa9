# Which RED settings hold the captured long TCP flows at 20 ms of queue on a 10 Mbit/s link?
model: red
capacity: 10Mbit/s
packet_size: ${capture.long_tcp.packet_size_bytes}
flows: ${capture.long_tcp.concurrent}
rtt: ${capture.long_tcp.handshake_rtt_seconds}
recommend: {queue_delay: 20ms}
