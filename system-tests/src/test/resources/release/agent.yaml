# The keys that the release accepted, but for those that name a secret's file.
http: {listen: 127.0.0.1:9862}
timestamps: auto
max_bandwidth: 5Mbit/s
shard: 0/1
reflector:
  {listen: "127.0.0.1:862", allow: [127.0.0.0/8], source_rate: 1000/s, total_rate: 5000/s, answer_short: true, stateless: false}
defaults: {rate: 50/s, train_rate: 2/s, window: 120s, timeout: 1s, back_off: false, labels: {tier: branch}}
targets:
  - name: paris
    address: "localhost:862"
    record: {file: paris.qsr, size: 10MB, keep: 3}
    probe_size: 64B
    train_size: 1200B
    train_length: 6
    dscp: 46
    ttl: 64
    dont_fragment: false
    source_address: 127.0.0.1
    source_port: 40000
    capacity: 10Mbit/s
    packet_size: 1000B
    base_delay: 20ms
    family: ipv4
    dns_refresh: 60s
    all_addresses: false
file_sd: [{files: [none/*.json], rate: 10/s}]
models:
  - {name: queue, scenario: scenarios/queue.yaml}
