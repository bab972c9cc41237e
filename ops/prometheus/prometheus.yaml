# Scrapes one recal serve on this machine. With http.users, add the token of a user with the role read:
#   authorization: {credentials_file: /etc/prometheus/recal-token}
global:
  scrape_interval: 15s
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: recal
    static_configs:
      - targets: ["127.0.0.1:8080"]
