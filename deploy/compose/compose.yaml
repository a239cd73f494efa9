# docker compose -f deploy/compose/compose.yaml up --build
name: queuescope

x-queuescope: &queuescope
  build: ../..
  read_only: true
  # The JVM loads Netty's, JNA's and SQLite's native code from here.
  tmpfs: ["/tmp:exec"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  agent:
    <<: *queuescope
    volumes:
      # A folder, because a mounted file does not follow an editor that replaces it.
      - ./agent:/etc/queuescope:ro
      - agent:/var/lib/queuescope
    ports: ["127.0.0.1:9862:9862"]

  reflector:
    <<: *queuescope
    command: [reflect, --listen, ":8620"]
    # The image's check asks the agent's HTTP port, which a bare reflector does not have.
    healthcheck: {disable: true}

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
      - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../../grafana/alerts.yaml:/etc/prometheus/alerts.yaml:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      PROMETHEUS_URL: http://prometheus:9090
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/queuescope/dashboards/fleet.json
    volumes:
      - ../../grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ../../grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ../../grafana/dashboards:/etc/queuescope/dashboards:ro
      - grafana:/var/lib/grafana
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

volumes:
  agent:
  prometheus:
  grafana:
