groups:
  - name: mashzal
    rules:
      - alert: MashzalDown
        expr: up{job="mashzal"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: MashzalNotReady
        expr: mashzal_ready == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} takes no new clients. Its /readyz says why."

      - alert: MashzalStoreFailing
        expr: increase(mashzal_store_failures_total[10m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot save. Is its disk full?"

      - alert: MashzalNatsLostWrites
        expr: increase(mashzal_cluster_rollbacks_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "NATS lost writes of {{ $labels.instance }}. Check its disk and its sync_interval."

      - alert: MashzalFramesLate
        expr: rate(mashzal_late_frames_total[5m]) / rate(mashzal_frames_total[5m]) > 0.01
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Machines on {{ $labels.instance }} stutter for want of CPU time."

      - alert: MashzalNearlyFull
        expr: >
          mashzal_connections / mashzal_connections_limit > 0.9
          or sum without (machine, state) (mashzal_sessions) / mashzal_sessions_limit > 0.9
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is near its limit of connections or sessions."

      - alert: MashzalTokensGuessed
        expr: >
          sum without (call, error) (rate(mashzal_request_errors_total{
            call=~"hello|join_room", error=~"unauthenticated|rate_limited"}[5m])) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} gets many wrong tokens or codes. Its log says from where."

      - alert: MashzalCertificateExpiring
        expr: mashzal_certificate_expiry_timestamp_seconds - time() < 14 * 86400
        labels: {severity: warning}
        annotations:
          summary: "The certificate of {{ $labels.instance }} runs out. Renew it and send SIGHUP."
