# Scrapes `monodrift watch ... --metrics 9464` on the same machine.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - rules.yml

scrape_configs:
  - job_name: monodrift
    static_configs:
      - targets: ["127.0.0.1:9464"]
