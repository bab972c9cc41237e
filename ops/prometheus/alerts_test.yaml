# promtool test rules ops/prometheus/alerts_test.yaml
# Each alert is quiet at one time and fires at a later one.
rule_files: [alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="recal", instance="a"}', values: 1x10 0x10}
      - {series: 'up{job="recal", instance="b"}', values: 1x30}
    alert_rule_test:
      - {alertname: RecalDown, eval_time: 10m}
      - alertname: RecalDown
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, job: recal, instance: a}
            exp_annotations: {summary: "recal a does not answer"}
  - interval: 1m
    input_series:
      - {series: 'recal_dependency_up{dependency="nats", instance="a"}', values: 1 0 1 1 1 1 1 0x10}
    alert_rule_test:
      - {alertname: RecalNATSUnavailable, eval_time: 6m}
      - alertname: RecalNATSUnavailable
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical, dependency: nats, instance: a}
            exp_annotations: {summary: "a cannot use NATS"}
  - interval: 1m
    input_series:
      - {series: 'recal_dependency_up{dependency="store", instance="a"}', values: 0x10}
    alert_rule_test:
      - {alertname: RecalStoreUnwritable, eval_time: 1m}
      - alertname: RecalStoreUnwritable
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, dependency: store, instance: a}
            exp_annotations: {summary: "a cannot write the tables"}
  - interval: 1m
    input_series:
      - {series: 'recal_parameter_age_seconds{calibration="cds", of="median"}', values: 343800+60x60}
      - {series: 'recal_parameter_age_seconds{calibration="cds", of="oldest"}', values: 900000+60x60}
    alert_rule_test:
      - {alertname: RecalParametersStale, eval_time: 30m}
      - alertname: RecalParametersStale
        eval_time: 50m
        exp_alerts:
          - exp_labels: {severity: critical, calibration: cds}
            exp_annotations: {summary: "Half the parameters of cds rest on quotes over four days old"}
  - interval: 1m
    input_series:
      - {series: 'recal_last_slot_timestamp_seconds{calibration="cds"}', values: 0x7300}
    alert_rule_test:
      - {alertname: RecalSchedulerStalled, eval_time: 4d}
      - alertname: RecalSchedulerStalled
        eval_time: 5d20m
        exp_alerts:
          - exp_labels: {severity: warning, calibration: cds}
            exp_annotations: {summary: "No slot of cds has come due for five days"}
  - interval: 1m
    input_series:
      - {series: 'recal_entities{calibration="cds", status="ok"}', values: 95x20 80x20}
      - {series: 'recal_entities{calibration="cds", status="failed"}', values: 5x20 10x20}
      - {series: 'recal_entities{calibration="cds", status="suspect"}', values: 0x20 10x20}
    alert_rule_test:
      - {alertname: RecalFitsNotOK, eval_time: 20m}
      - alertname: RecalFitsNotOK
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, calibration: cds}
            exp_annotations: {summary: "The last fit is suspect or failed for over a tenth of the entities of cds"}
  - interval: 1m
    input_series:
      - {series: 'recal_fit_failures_total{calibration="cds", reason="panic"}', values: 0x10 1x10}
      - {series: 'recal_fit_failures_total{calibration="cds", reason="stale"}', values: 0+1x20}
    alert_rule_test:
      - {alertname: RecalFitCrashed, eval_time: 9m}
      - alertname: RecalFitCrashed
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, calibration: cds, reason: panic}
            exp_annotations: {summary: "A fit of cds ended in panic"}
  - interval: 1m
    input_series:
      - {series: 'recal_slots_total{calibration="cds", outcome="missed"}', values: 0x10 2x10}
      - {series: 'recal_slots_total{calibration="cds", outcome="fired"}', values: 0+1x20}
    alert_rule_test:
      - {alertname: RecalSlotsMissed, eval_time: 9m}
      - alertname: RecalSlotsMissed
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, calibration: cds, outcome: missed}
            exp_annotations: {summary: "Slots of cds were missed"}
  - interval: 1m
    input_series:
      - {series: 'recal_queue_depth{priority="live"}', values: 5x10 0 5x30}
      - {series: 'recal_queue_depth{priority="backfill"}', values: 900x40}
    alert_rule_test:
      - {alertname: RecalQueueStuck, eval_time: 20m}
      - alertname: RecalQueueStuck
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The queue of live jobs has not been empty for 15 minutes"}
  - interval: 1m
    input_series:
      - {series: 'recal_unpublished_results', values: 3x40}
      - {series: 'recal_fits_total{calibration="cds", status="ok"}', values: 0+1x20 20x20}
    alert_rule_test:
      - {alertname: RecalPublisherBehind, eval_time: 20m}
      - alertname: RecalPublisherBehind
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Results are waiting and none is being published"}
  - interval: 1m
    input_series:
      - {series: 'recal_stream_usage_ratio{stream="RECAL_JOBS"}', values: 0.5x15 0.9x20}
      - {series: 'recal_stream_usage_ratio{stream="RECAL_RESULTS"}', values: 1x35}
    alert_rule_test:
      - {alertname: RecalStreamNearlyFull, eval_time: 15m}
      - alertname: RecalStreamNearlyFull
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning, stream: RECAL_JOBS}
            exp_annotations: {summary: "RECAL_JOBS uses over 80% of its space"}
  - interval: 1m
    input_series:
      - {series: 'recal_source_reads_total{outcome="refused"}', values: 0x20}
      - {series: 'recal_pushes_total{outcome="ok"}', values: 0+5x20}
      - {series: 'recal_pushes_total{outcome="too_large"}', values: 0x10 1x10}
    alert_rule_test:
      - {alertname: RecalInputRefused, eval_time: 9m}
      - alertname: RecalInputRefused
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A file, a download or a push was not taken in"}
  - interval: 1m
    input_series:
      - {series: 'recal_source_last_success_timestamp_seconds{source="drop"}', values: 0x5800}
    alert_rule_test:
      - {alertname: RecalSourceSilent, eval_time: 3d}
      - alertname: RecalSourceSilent
        eval_time: 4d20m
        exp_alerts:
          - exp_labels: {severity: warning, source: drop}
            exp_annotations: {summary: "drop has not been read for four days"}
