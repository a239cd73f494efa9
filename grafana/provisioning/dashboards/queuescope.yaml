apiVersion: 1
providers:
  - name: queuescope
    folder: Queuescope
    type: file
    options:
      path: /etc/queuescope/dashboards
