# Example alerts for `monodrift watch --metrics`. Check them with: promtool test rules rules_test.yml
# A sensor's state already resists flapping, so the rules about sensors need no `for`.
groups:
  - name: sensors
    rules:
      - alert: SensorTurned
        expr: increase(monodrift_alerts_total{kind="turn"}[10m]) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.key }} has changed direction"

      # Only for sensors that have an expectation.
      - alert: SensorAgainstExpectation
        expr: |
          monodrift_state{state!~"warming|stale"} == 1
          and on (job, instance, key) monodrift_sensor_expected_state
          unless on (job, instance, key, state) monodrift_sensor_expected_state
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.key }} is {{ $labels.state }}"

      # Only for sensors that have a floor, a ceiling or a limit.
      - alert: SensorNearLimit
        expr: monodrift_near_limit == 1
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.key }} has reached its limit, or will within its horizon"

      - alert: SensorRateOutOfBounds
        expr: monodrift_rule_firing{rule=~"min_rate|max_rate"} == 1
        labels:
          severity: critical
        annotations:
          summary: "The rate of {{ $labels.key }} is beyond its {{ $labels.rule }}"

      - alert: SensorFrozen
        expr: monodrift_rule_firing{rule="frozen"} == 1
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.key }} keeps sending the very same reading"

      - alert: SensorStale
        expr: monodrift_state{state="stale"} == 1
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.key }} has stopped sending readings"

      - alert: SensorMostlyUnreadable
        expr: rate(monodrift_skipped_readings_total[10m]) > rate(monodrift_readings_total[10m])
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "Most of what {{ $labels.key }} sends is not a reading"

  - name: watcher
    rules:
      - alert: WatcherDown
        expr: up{job="monodrift"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "The watcher at {{ $labels.instance }} does not answer"

      - alert: WatcherDisconnected
        expr: monodrift_mqtt_connected == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "The watcher at {{ $labels.instance }} cannot reach its broker"

      - alert: AlertsUndelivered
        expr: monodrift_undelivered_alerts > 0 or increase(monodrift_dropped_alerts_total[1h]) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Alerts for --{{ $labels.sink }} are waiting or were dropped"
