# What ingest, calibrator and publisher share under Compose and Kubernetes.
out: /var/lib/recal/out

nats:
  url: nats://nats-0.nats:4222,nats://nats-1.nats:4222,nats://nats-2.nats:4222
  user: service
  password: {env: NATS_SERVICE_PASSWORD}
  # tls: {ca: /etc/recal/tls/ca.crt}
  replicas: 3
  max_bytes: 16GiB

http:
  listen: 0.0.0.0:8080
  # tls: {cert: /etc/recal/tls/tls.crt, key: /etc/recal/tls/tls.key}
  users:
    - {name: reader, role: read, token: {env: RECAL_READ_TOKEN}}
    - {name: writer, role: write, token: {env: RECAL_WRITE_TOKEN}}

sources:
  - /var/lib/recal/drop

calibrations:
  - {name: hazard, model: hazard}
  - {name: heston, model: heston}
  - {name: merton, model: merton, schedule: "30 18 * * 1-5", timezone: America/New_York, calendar: NYSE}
