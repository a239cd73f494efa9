# An agent that probes its own reflector, so it runs as it is:
#   ./queuescope agent --config examples/agent.yaml
# docs/configuration.md lists every key.

http: 127.0.0.1:9862

# Answers other agents. In service: ":862", and your own networks under allow.
reflector:
  listen: 127.0.0.1:8620
  allow: [127.0.0.0/8]

# Keeps history and events across restarts.
# state_dir: state

# If the targets ask for more than this together, all slow down alike.
max_bandwidth: 10Mbit/s

defaults:
  rate: 100/s
  window: 60s

targets:
  - name: loopback
    address: 127.0.0.1:8620
    labels: {site: here}
  # - name: paris-voice
  #   address: paris.example.net
  #   dscp: 46
  #   capacity: 100Mbit/s
  #   record: paris.qsr

# More targets, from files in the format of Prometheus's file_sd.
# file_sd: [targets/*.json]

# Planning models, run again whenever a path's estimates change.
# models:
#   - {name: red-check, scenario: red.yaml, path: paris-voice}
