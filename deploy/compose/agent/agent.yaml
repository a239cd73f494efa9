http: ":9862"
state_dir: /var/lib/queuescope
targets:
  - {name: reflector, address: "reflector:8620"}
