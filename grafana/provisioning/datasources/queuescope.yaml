apiVersion: 1
datasources:
  - name: Queuescope
    uid: queuescope
    type: prometheus
    access: proxy
    # From Grafana's environment.
    url: $PROMETHEUS_URL
    jsonData:
      # Prometheus's scrape interval: the panels' rates are taken over four times this.
      timeInterval: 15s
