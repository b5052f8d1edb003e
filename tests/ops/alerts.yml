# For promtool: a daemon that is well raises no alert, and one that is unwell raises each.
rule_files: [../../deploy/prometheus-alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="mashzal", instance="well"}', values: 1x20}
      - {series: 'up{job="mashzal", instance="ill"}', values: 0x20}
      - {series: 'mashzal_ready{instance="well"}', values: 1x20}
      - {series: 'mashzal_ready{instance="ill"}', values: 0x20}
      - {series: 'mashzal_store_failures_total{instance="well"}', values: 3x20}
      - {series: 'mashzal_store_failures_total{instance="ill"}', values: 0+1x20}
      - {series: 'mashzal_cluster_rollbacks_total{instance="well"}', values: 1x20}
      - {series: 'mashzal_cluster_rollbacks_total{instance="ill"}', values: 0x10 1x10}
      - {series: 'mashzal_frames_total{instance="well"}', values: 0+3000x20}
      - {series: 'mashzal_frames_total{instance="ill"}', values: 0+3000x20}
      - {series: 'mashzal_late_frames_total{instance="well"}', values: 0+3x20}
      - {series: 'mashzal_late_frames_total{instance="ill"}', values: 0+60x20}
      - {series: 'mashzal_sessions_limit{instance="well"}', values: 100x20}
      - {series: 'mashzal_sessions_limit{instance="ill"}', values: 100x20}
      - {series: 'mashzal_sessions{instance="well", state="live"}', values: 50x20}
      - {series: 'mashzal_sessions{instance="ill", state="live"}', values: 50x20}
      - {series: 'mashzal_sessions{instance="ill", state="asleep"}', values: 45x20}
      - series: 'mashzal_request_errors_total{instance="ill", call="hello", error="rate_limited"}'
        values: 0+100x20
      - series: 'mashzal_certificate_expiry_timestamp_seconds{instance="well"}'
        values: 5000000x20
      - series: 'mashzal_certificate_expiry_timestamp_seconds{instance="ill"}'
        values: 90000x20
    promql_expr_test:
      - expr: count by (instance) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples: [{labels: '{instance="ill"}', value: 8}]
