# Prometheus on the daemon's host. On another host it must be named in the daemon's metrics-from.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - prometheus-alerts.yml

scrape_configs:
  - job_name: mashzal
    # For a daemon with TLS, add "scheme: https" and use the name in its certificate.
    static_configs:
      - targets: ["127.0.0.1:8086"]
