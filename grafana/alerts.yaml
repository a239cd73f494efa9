# Prometheus alerting rules. Those on estimates use the cautious end of the 95 % interval.
groups:
  - name: queuescope-paths
    rules:
      - alert: QueuescopePathDown
        expr: queuescope_path_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: '{{ $labels.path }} does not answer probes from {{ $labels.instance }}.'

      - alert: QueuescopeOverload
        expr: queuescope_bottleneck_load_low_ratio > 1 or queuescope_bottleneck_load_at_least_ratio > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: '{{ $labels.path }} is offered at least {{ $value | humanizePercentage }} of its capacity.'

      - alert: QueuescopeBufferbloat
        expr: queuescope_queueing_p50_seconds > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: 'Half the packets to {{ $labels.path }} queue for {{ $value | humanizeDuration }} or more.'

      # The usual capacity is a median, so that one lucky estimate does not set it. A lower capacity
      # that lasts half a day has become the usual one, and the alert ends.
      - alert: QueuescopeCapacityDrop
        expr: |
          (queuescope_bottleneck_capacity_high_bytes_per_second
            / quantile_over_time(0.5, queuescope_bottleneck_capacity_low_bytes_per_second[1d])) < 0.7
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: '{{ $labels.path }} has at most {{ $value | humanizePercentage }} of its usual capacity.'

      - alert: QueuescopeCongested
        expr: queuescope_path_state{state="congested"} == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: 'A link to or from {{ $labels.path }} is full; the page of {{ $labels.instance }} says which.'

      # A single probe lost in a thin window can reach 1 %, but not for ten minutes on end.
      - alert: QueuescopeLoss
        expr: queuescope_loss_ratio > 0.01
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: '{{ $value | humanizePercentage }} of the packets to {{ $labels.path }} are lost.'

  - name: queuescope-way-back
    rules:
      - alert: QueuescopeReverseLoss
        expr: queuescope_reverse_loss_ratio > 0.01
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: '{{ $value | humanizePercentage }} of the packets from {{ $labels.path }} are lost.'

      - alert: QueuescopeReverseOverload
        expr: |
          queuescope_reverse_bottleneck_load_low_ratio > 1 or queuescope_reverse_bottleneck_load_at_least_ratio > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: 'The way back from {{ $labels.path }} is offered at least {{ $value | humanizePercentage }} of its capacity.'

      - alert: QueuescopeReverseBufferbloat
        expr: queuescope_reverse_queueing_p50_seconds > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: 'Half the packets from {{ $labels.path }} queue for {{ $value | humanizeDuration }} or more.'

      - alert: QueuescopeReverseCapacityDrop
        expr: |
          (queuescope_reverse_bottleneck_capacity_high_bytes_per_second
            / quantile_over_time(0.5, queuescope_reverse_bottleneck_capacity_low_bytes_per_second[1d])) < 0.7
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: 'The way back from {{ $labels.path }} has at most {{ $value | humanizePercentage }} of its usual capacity.'

  - name: queuescope-models
    rules:
      - alert: QueuescopeRedUnstable
        expr: |
          queuescope_model_stable == 0
            unless queuescope_model_stable_uncertain == 1
            and on (job, instance, model) queuescope_model_status{kind="red"}
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: 'The RED settings of {{ $labels.model }} are unstable on {{ $labels.path }}.'

      - alert: QueuescopeModelFailing
        expr: queuescope_model_status{status="failed"} == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: 'The model {{ $labels.model }} on {{ $labels.instance }} fails; /api/v1/models says why.'

  - name: queuescope-agents
    rules:
      # A lost agent's paths have no series at all, so no alert above would notice.
      - alert: QueuescopeAgentDown
        expr: up == 0 and on (job, instance) last_over_time(queuescope_build_info[1d])
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: 'The agent on {{ $labels.instance }} cannot be scraped.'

      - alert: QueuescopeReloadFailed
        expr: queuescope_config_last_reload_successful == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: 'The agent on {{ $labels.instance }} refused its new configuration and runs the previous one.'

      - alert: QueuescopeHistoryFailing
        expr: queuescope_history_healthy == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: 'The agent on {{ $labels.instance }} cannot keep its history; its log says why.'
