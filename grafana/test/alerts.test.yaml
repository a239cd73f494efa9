# promtool test rules grafana/test/alerts.test.yaml
rule_files: [../alerts.yaml]
evaluation_interval: 1m
tests:
  - name: a path is down after two minutes, and not for one missed scrape
    interval: 1m
    input_series:
      - {series: 'queuescope_path_up{instance="a", path="dead"}', values: 1 0x10}
      - {series: 'queuescope_path_up{instance="a", path="blip"}', values: 1 1 1 0 1x10}
    alert_rule_test:
      - {eval_time: 2m, alertname: QueuescopePathDown}
      - eval_time: 3m
        alertname: QueuescopePathDown
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, path: dead}
            exp_annotations: {summary: dead does not answer probes from a.}

  - name: overload needs the whole interval, or a lower bound, above 1
    interval: 1m
    input_series:
      - {series: 'queuescope_bottleneck_load_low_ratio{path="full"}', values: 1.1x20}
      - {series: 'queuescope_bottleneck_load_at_least_ratio{path="bounded"}', values: 1.05x20}
      - {series: 'queuescope_bottleneck_load_ratio{path="doubtful"}', values: 1.02x20}
      - {series: 'queuescope_bottleneck_load_low_ratio{path="doubtful"}', values: 0.97x20}
    alert_rule_test:
      - {eval_time: 9m, alertname: QueuescopeOverload}
      - eval_time: 10m
        alertname: QueuescopeOverload
        exp_alerts:
          - exp_labels: {severity: warning, path: full}
            exp_annotations: {summary: full is offered at least 110% of its capacity.}
          - exp_labels: {severity: warning, path: bounded}
            exp_annotations: {summary: bounded is offered at least 105% of its capacity.}

  - name: bufferbloat is a standing queue, not a passing one or a long path
    interval: 1m
    input_series:
      - {series: 'queuescope_queueing_p50_seconds{path="bloated"}', values: 0.25x20}
      - {series: 'queuescope_queueing_p50_seconds{path="burst"}', values: 0.001x5 0.3x5 0.001x10}
      - {series: 'queuescope_queueing_p50_seconds{path="satellite"}', values: 0.002x20}
      - {series: 'queuescope_rtt_p50_seconds{path="satellite"}', values: 0.6x20}
    alert_rule_test:
      - eval_time: 11m
        alertname: QueuescopeBufferbloat
        exp_alerts:
          - exp_labels: {severity: warning, path: bloated}
            exp_annotations: {summary: Half the packets to bloated queue for 250ms or more.}

  - name: a capacity drop is told from a wider interval and from one high estimate
    interval: 1m
    input_series:
      - {series: 'queuescope_bottleneck_capacity_low_bytes_per_second{path="halved"}', values: 1000x59 480x90}
      - {series: 'queuescope_bottleneck_capacity_high_bytes_per_second{path="halved"}', values: 1040x59 500x90}
      - {series: 'queuescope_bottleneck_capacity_low_bytes_per_second{path="vague"}', values: 1000x59 300x90}
      - {series: 'queuescope_bottleneck_capacity_high_bytes_per_second{path="vague"}', values: 1040x59 1100x90}
      - {series: 'queuescope_bottleneck_capacity_low_bytes_per_second{path="spike"}', values: 1000x9 5000 1000x140}
      - {series: 'queuescope_bottleneck_capacity_high_bytes_per_second{path="spike"}', values: 1040x9 5200 1040x140}
    alert_rule_test:
      - {eval_time: 69m, alertname: QueuescopeCapacityDrop}
      - eval_time: 70m
        alertname: QueuescopeCapacityDrop
        exp_alerts:
          - exp_labels: {severity: warning, path: halved}
            exp_annotations: {summary: halved has at most 50% of its usual capacity.}
      - {eval_time: 130m, alertname: QueuescopeCapacityDrop}

  - name: RED is unstable only when that holds over the measured intervals
    interval: 1m
    input_series:
      - {series: 'queuescope_model_stable{model="swings", path="p"}', values: 1x4 0x30}
      - {series: 'queuescope_model_stable_uncertain{model="swings", path="p"}', values: 0x35}
      - {series: 'queuescope_model_status{model="swings", path="p", kind="red", status="ok"}', values: 1x35}
      - {series: 'queuescope_model_stable{model="doubtful", path="p"}', values: 0x35}
      - {series: 'queuescope_model_stable_uncertain{model="doubtful", path="p"}', values: 1x35}
      - {series: 'queuescope_model_status{model="doubtful", path="p", kind="red", status="ok"}', values: 1x35}
      - {series: 'queuescope_model_stable{model="steady", path="p"}', values: 1x35}
      - {series: 'queuescope_model_status{model="steady", path="p", kind="red", status="ok"}', values: 1x35}
      - {series: 'queuescope_model_stable{model="other", path="p"}', values: 0x35}
      - {series: 'queuescope_model_status{model="other", path="p", kind="fluid", status="ok"}', values: 1x35}
    alert_rule_test:
      - {eval_time: 19m, alertname: QueuescopeRedUnstable}
      - eval_time: 20m
        alertname: QueuescopeRedUnstable
        exp_alerts:
          - exp_labels: {severity: warning, model: swings, path: p}
            exp_annotations: {summary: The RED settings of swings are unstable on p.}

  - name: a model that waits for a measurement is not failing
    interval: 1m
    input_series:
      - {series: 'queuescope_model_status{instance="a", model="slow", status="failed"}', values: 1x20}
      - {series: 'queuescope_model_status{instance="a", model="idle", status="waiting"}', values: 1x20}
    alert_rule_test:
      - eval_time: 15m
        alertname: QueuescopeModelFailing
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, model: slow, status: failed}
            exp_annotations: {summary: The model slow on a fails; /api/v1/models says why.}

  - name: an agent is missed under any job name, and other exporters are left alone
    interval: 1m
    input_series:
      - {series: 'up{job="probes", instance="a"}', values: 1 1 0x60}
      - {series: 'queuescope_build_info{job="probes", instance="a", version="1"}', values: 1 1 stale}
      - {series: 'up{job="node", instance="a"}', values: 1 1 0x60}
    alert_rule_test:
      - eval_time: 30m
        alertname: QueuescopeAgentDown
        exp_alerts:
          - exp_labels: {severity: critical, job: probes, instance: a}
            exp_annotations: {summary: The agent on a cannot be scraped.}

  - name: a refused configuration shows until it is mended
    interval: 1m
    input_series:
      - {series: 'queuescope_config_last_reload_successful{instance="a"}', values: 0x9 1x5}
    alert_rule_test:
      - eval_time: 5m
        alertname: QueuescopeReloadFailed
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: The agent on a refused its new configuration and runs the previous one.}
      - {eval_time: 10m, alertname: QueuescopeReloadFailed}

  - name: loss must last, and names its direction
    interval: 1m
    input_series:
      - {series: 'queuescope_loss_ratio{path="out"}', values: 0.03x20}
      - {series: 'queuescope_reverse_loss_ratio{path="out"}', values: 0x20}
      - {series: 'queuescope_loss_ratio{path="back"}', values: 0.005x20}
      - {series: 'queuescope_reverse_loss_ratio{path="back"}', values: 0.19x20}
      - {series: 'queuescope_loss_ratio{path="burst"}', values: 0x4 0.3x5 0x10}
    alert_rule_test:
      - {eval_time: 9m, alertname: QueuescopeLoss}
      - eval_time: 10m
        alertname: QueuescopeLoss
        exp_alerts:
          - exp_labels: {severity: warning, path: out}
            exp_annotations: {summary: 3% of the packets to out are lost.}
      - eval_time: 10m
        alertname: QueuescopeReverseLoss
        exp_alerts:
          - exp_labels: {severity: warning, path: back}
            exp_annotations: {summary: 19% of the packets from back are lost.}

  - name: the way back has alerts of its own, and does not raise those of the way out
    interval: 1m
    input_series:
      - {series: 'queuescope_reverse_bottleneck_load_low_ratio{path="branch"}', values: 0.2x59 1.2x30}
      - {series: 'queuescope_reverse_bottleneck_load_low_ratio{path="doubtful"}', values: 0.97x90}
      - {series: 'queuescope_reverse_queueing_p50_seconds{path="branch"}', values: 0x59 0.39x30}
      - {series: 'queuescope_reverse_bottleneck_capacity_low_bytes_per_second{path="branch"}', values: 1000x59 480x30}
      - {series: 'queuescope_reverse_bottleneck_capacity_high_bytes_per_second{path="branch"}', values: 1040x59 500x30}
    alert_rule_test:
      - {eval_time: 70m, alertname: QueuescopeOverload}
      - {eval_time: 70m, alertname: QueuescopeBufferbloat}
      - eval_time: 70m
        alertname: QueuescopeReverseOverload
        exp_alerts:
          - exp_labels: {severity: warning, path: branch}
            exp_annotations: {summary: The way back from branch is offered at least 120% of its capacity.}
      - eval_time: 70m
        alertname: QueuescopeReverseBufferbloat
        exp_alerts:
          - exp_labels: {severity: warning, path: branch}
            exp_annotations: {summary: Half the packets from branch queue for 390ms or more.}
      - eval_time: 70m
        alertname: QueuescopeReverseCapacityDrop
        exp_alerts:
          - exp_labels: {severity: warning, path: branch}
            exp_annotations: {summary: The way back from branch has at most 50% of its usual capacity.}

  - name: congestion must last, and a busy path is not congested
    interval: 1m
    input_series:
      - {series: 'queuescope_path_state{instance="a", path="full", state="congested"}', values: 1x20}
      - {series: 'queuescope_path_state{instance="a", path="brief", state="congested"}', values: 1x5 stale}
      - {series: 'queuescope_path_state{instance="a", path="used", state="busy"}', values: 1x20}
    alert_rule_test:
      - eval_time: 15m
        alertname: QueuescopeCongested
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, path: full, state: congested}
            exp_annotations: {summary: A link to or from full is full; the page of a says which.}

  - name: a history that cannot be written shows
    interval: 1m
    input_series:
      - {series: 'queuescope_history_healthy{instance="a"}', values: 0x9}
      - {series: 'queuescope_history_healthy{instance="b"}', values: 1x9}
    alert_rule_test:
      - eval_time: 5m
        alertname: QueuescopeHistoryFailing
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: The agent on a cannot keep its history; its log says why.}
