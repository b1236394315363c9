rule_files:
  - rules.yml

tests:
  - name: a tank turns, falls, recovers and falls silent
    interval: 1m
    input_series:
      - series: monodrift_sensor_expected_state{job="monodrift", instance="a", key="tank", state="rising"}
        values: 1x40
      # Another sensor of the same watcher, which does as is expected of it.
      - series: monodrift_sensor_expected_state{job="monodrift", instance="a", key="battery", state="falling"}
        values: 1x40
      - series: monodrift_state{job="monodrift", instance="a", key="battery", state="falling"}
        values: 1x40
      - series: monodrift_alerts_total{job="monodrift", instance="a", key="tank", kind="turn"}
        values: 0x4 1x35
      - series: monodrift_state{job="monodrift", instance="a", key="tank", state="rising"}
        values: 1x9 0x9 1x9 0x10
      - series: monodrift_state{job="monodrift", instance="a", key="tank", state="falling"}
        values: 0x9 1x9 0x20
      - series: monodrift_state{job="monodrift", instance="a", key="tank", state="stale"}
        values: 0x29 1x10
      # A second watcher, which expects nothing.
      - series: monodrift_state{job="monodrift", instance="b", key="tide", state="falling"}
        values: 1x40
    alert_rule_test:
      - { eval_time: 4m, alertname: SensorTurned, exp_alerts: [] }
      - eval_time: 6m
        alertname: SensorTurned
        exp_alerts:
          - exp_labels: { severity: warning, job: monodrift, instance: a, key: tank, kind: turn }
            exp_annotations: { summary: tank has changed direction }
      - { eval_time: 20m, alertname: SensorTurned, exp_alerts: [] }
      - { eval_time: 6m, alertname: SensorAgainstExpectation, exp_alerts: [] }
      - eval_time: 12m
        alertname: SensorAgainstExpectation
        exp_alerts:
          - exp_labels: { severity: critical, job: monodrift, instance: a, key: tank, state: falling }
            exp_annotations: { summary: tank is falling }
      - { eval_time: 25m, alertname: SensorAgainstExpectation, exp_alerts: [] }
      - { eval_time: 35m, alertname: SensorAgainstExpectation, exp_alerts: [] }
      - { eval_time: 25m, alertname: SensorStale, exp_alerts: [] }
      - eval_time: 35m
        alertname: SensorStale
        exp_alerts:
          - exp_labels: { severity: critical, job: monodrift, instance: a, key: tank, state: stale }
            exp_annotations: { summary: tank has stopped sending readings }

  - name: a disk nears its limit, and is cleared
    interval: 1m
    input_series:
      - series: monodrift_near_limit{key="disk"}
        values: 0x9 1x9 0x10
    alert_rule_test:
      - { eval_time: 5m, alertname: SensorNearLimit, exp_alerts: [] }
      - eval_time: 12m
        alertname: SensorNearLimit
        exp_alerts:
          - exp_labels: { severity: critical, key: disk }
            exp_annotations: { summary: "disk has reached its limit, or will within its horizon" }
      - { eval_time: 25m, alertname: SensorNearLimit, exp_alerts: [] }

  - name: an oven heats too fast, and then its probe sticks
    interval: 1m
    input_series:
      - series: monodrift_rule_firing{key="oven", rule="max_rate"}
        values: 0x9 1x9 0x20
      - series: monodrift_rule_firing{key="oven", rule="min_rate"}
        values: 0x40
      - series: monodrift_rule_firing{key="oven", rule="frozen"}
        values: 0x19 1x9 0x10
      - series: monodrift_rule_firing{key="oven", rule="movement"}
        values: 1x40
    alert_rule_test:
      - { eval_time: 5m, alertname: SensorRateOutOfBounds, exp_alerts: [] }
      - eval_time: 12m
        alertname: SensorRateOutOfBounds
        exp_alerts:
          - exp_labels: { severity: critical, key: oven, rule: max_rate }
            exp_annotations: { summary: The rate of oven is beyond its max_rate }
      - { eval_time: 25m, alertname: SensorRateOutOfBounds, exp_alerts: [] }
      - { eval_time: 12m, alertname: SensorFrozen, exp_alerts: [] }
      - eval_time: 25m
        alertname: SensorFrozen
        exp_alerts:
          - exp_labels: { severity: critical, key: oven, rule: frozen }
            exp_annotations: { summary: oven keeps sending the very same reading }
      - { eval_time: 35m, alertname: SensorFrozen, exp_alerts: [] }

  - name: a sensor starts to send nonsense
    interval: 1m
    input_series:
      - series: monodrift_readings_total{key="tank"}
        values: 0+60x10 600x30
      - series: monodrift_skipped_readings_total{key="tank"}
        values: 0+1x10 70+60x30
    alert_rule_test:
      - { eval_time: 15m, alertname: SensorMostlyUnreadable, exp_alerts: [] }
      - eval_time: 35m
        alertname: SensorMostlyUnreadable
        exp_alerts:
          - exp_labels: { severity: warning, key: tank }
            exp_annotations: { summary: Most of what tank sends is not a reading }

  - name: the watcher's own troubles count only if they last
    interval: 1m
    input_series:
      - series: up{job="monodrift", instance="a"}
        values: 1 0 1 1 0x10
      - series: monodrift_mqtt_connected{instance="b"}
        values: 1 0 1 1 0x10
      - series: monodrift_undelivered_alerts{sink="webhook"}
        values: 0 1 0 0 2x10
      - series: monodrift_dropped_alerts_total{sink="publish"}
        values: 0x3 1x10
    alert_rule_test:
      - { eval_time: 1m, alertname: WatcherDown, exp_alerts: [] }
      - { eval_time: 1m, alertname: WatcherDisconnected, exp_alerts: [] }
      - { eval_time: 1m, alertname: AlertsUndelivered, exp_alerts: [] }
      - eval_time: 10m
        alertname: WatcherDown
        exp_alerts:
          - exp_labels: { severity: critical, job: monodrift, instance: a }
            exp_annotations: { summary: The watcher at a does not answer }
      - eval_time: 10m
        alertname: WatcherDisconnected
        exp_alerts:
          - exp_labels: { severity: critical, instance: b }
            exp_annotations: { summary: The watcher at b cannot reach its broker }
      - eval_time: 10m
        alertname: AlertsUndelivered
        exp_alerts:
          - exp_labels: { severity: warning, sink: webhook }
            exp_annotations: { summary: Alerts for --webhook are waiting or were dropped }
          - exp_labels: { severity: warning, sink: publish }
            exp_annotations: { summary: Alerts for --publish are waiting or were dropped }
