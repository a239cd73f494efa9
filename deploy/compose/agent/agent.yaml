http: 0.0.0.0:9862
targets:
  - {name: reflector, address: "reflector:8620"}
