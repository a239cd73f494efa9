# /etc/queuescope/agent.yaml. The agent reloads this file when it changes.

# For a Prometheus on another host, listen on ":9862" and consider TLS and a password.
http: 127.0.0.1:9862

reflector:
  listen: ":862"
  allow: [127.0.0.0/8, 10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16, "::1", "fc00::/7"]

# History and events survive a restart here. The unit makes this folder.
state_dir: /var/lib/queuescope

max_bandwidth: 10Mbit/s

targets:
  # Shows that the installation works. Replace it with the hosts that run a reflector.
  - {name: self, address: "127.0.0.1:862", rate: 10/s, train_rate: 0}
