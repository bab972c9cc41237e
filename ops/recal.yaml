# One machine: recal serve -c recal.yaml. Paths are relative to this file; recal check shows what it would do.
out: /var/lib/recal/out
log_level: info

nats:
  listen: 127.0.0.1:4222
  max_age: 14d
  max_bytes: 16GiB

http:
  listen: 127.0.0.1:8080

sources:
  - /var/lib/recal/drop

calibrations:
  - name: heston-intraday
    model: heston
    schedule: "*/15 10-16 * * 1-5"
    official: "16:15"
    timezone: America/New_York
    calendar: NYSE
  - name: merton-daily
    model: merton
    schedule: "30 18 * * 1-5"
    timezone: America/New_York
    calendar: NYSE
  # With no schedule, a calibration runs whenever its data changes.
  - name: hazard
    model: hazard
