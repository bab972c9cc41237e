# Each alert has an entry under its own name in ops/runbook.md. The scrape job must be called recal.
groups:
  - name: recal
    rules:
      - alert: RecalDown
        expr: up{job="recal"} == 0 or absent(up{job="recal"})
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: recal {{ $labels.instance }} does not answer
      - alert: RecalNATSUnavailable
        expr: recal_dependency_up{dependency="nats"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot use NATS"
      - alert: RecalStoreUnwritable
        expr: recal_dependency_up{dependency="store"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot write the tables"
      # Four days let a long weekend pass. ops/runbook.md shows a tighter rule for trading hours.
      - alert: RecalParametersStale
        expr: max by (calibration) (recal_parameter_age_seconds{of="median"}) > 4 * 86400
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: Half the parameters of {{ $labels.calibration }} rest on quotes over four days old
      - alert: RecalSchedulerStalled
        expr: time() - max by (calibration) (recal_last_slot_timestamp_seconds) > 5 * 86400
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: No slot of {{ $labels.calibration }} has come due for five days
      - alert: RecalFitsNotOK
        expr: >-
          sum by (calibration) (recal_entities{status!="ok"}) / sum by (calibration) (recal_entities) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The last fit is suspect or failed for over a tenth of the entities of {{ $labels.calibration }}
      - alert: RecalFitCrashed
        expr: sum by (calibration, reason) (increase(recal_fit_failures_total{reason=~"panic|abandoned|bad_job|data_expired"}[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A fit of {{ $labels.calibration }} ended in {{ $labels.reason }}
      - alert: RecalSlotsMissed
        expr: sum by (calibration, outcome) (increase(recal_slots_total{outcome=~"missed|coalesced"}[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Slots of {{ $labels.calibration }} were {{ $labels.outcome }}
      - alert: RecalQueueStuck
        expr: max(recal_queue_depth{priority="live"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The queue of live jobs has not been empty for 15 minutes
      - alert: RecalPublisherBehind
        expr: max(recal_unpublished_results) > 0 unless sum(increase(recal_fits_total[5m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Results are waiting and none is being published
      # These two refuse new messages when they are full. The others drop their oldest, and are meant to fill.
      - alert: RecalStreamNearlyFull
        expr: max by (stream) (recal_stream_usage_ratio{stream=~"RECAL_JOBS|RECAL_HISTORY"}) > 0.8
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.stream }} uses over 80% of its space"
      - alert: RecalInputRefused
        expr: >-
          sum(increase(recal_source_reads_total{outcome=~"refused|failed"}[30m])) > 0
          or sum(increase(recal_pushes_total{outcome=~"refused|failed|too_large|rate_limited"}[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A file, a download or a push was not taken in
      - alert: RecalSourceSilent
        expr: time() - max by (source) (recal_source_last_success_timestamp_seconds) > 4 * 86400
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.source }} has not been read for four days"
