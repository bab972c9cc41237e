# Three NATS nodes and the three recal services on one machine. docs/operations.md says what to put in ops/.env.
x-nats-environment: &nats-environment
  NATS_SERVICE_PASSWORD: ${NATS_SERVICE_PASSWORD:?}
  NATS_PRICER_PASSWORD: ${NATS_PRICER_PASSWORD:?}
  NATS_PUSHER_PASSWORD: ${NATS_PUSHER_PASSWORD:?}
  NATS_ROUTE_PASSWORD: ${NATS_ROUTE_PASSWORD:?}
  NATS_ROUTES: >-
    ["nats://route:${NATS_ROUTE_PASSWORD}@nats-0.nats:6222",
    "nats://route:${NATS_ROUTE_PASSWORD}@nats-1.nats:6222",
    "nats://route:${NATS_ROUTE_PASSWORD}@nats-2.nats:6222"]

x-nats: &nats
  image: nats:2.15-alpine
  command: [--config, /etc/nats/nats.conf]
  restart: unless-stopped
  healthcheck:
    test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz"]
    interval: 10s

# The services wait for NATS by themselves, so they need no order of starting.
x-recal: &recal
  image: recal
  build: {context: .., dockerfile: ops/Dockerfile}
  restart: unless-stopped
  stop_grace_period: 45s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    NATS_SERVICE_PASSWORD: ${NATS_SERVICE_PASSWORD:?}
    RECAL_READ_TOKEN: ${RECAL_READ_TOKEN:?}
    RECAL_WRITE_TOKEN: ${RECAL_WRITE_TOKEN:?}
  volumes:
    - ./cluster.yaml:/etc/recal/recal.yaml:ro
    - ./drop:/var/lib/recal/drop:ro
    - tables:/var/lib/recal/out

services:
  nats-0:
    <<: *nats
    environment: {<<: *nats-environment, NATS_NAME: nats-0}
    networks: {default: {aliases: [nats-0.nats]}}
    ports: ["127.0.0.1:4222:4222"]
    volumes: ["./nats/nats.conf:/etc/nats/nats.conf:ro", "nats-0:/data"]
  nats-1:
    <<: *nats
    environment: {<<: *nats-environment, NATS_NAME: nats-1}
    networks: {default: {aliases: [nats-1.nats]}}
    ports: ["127.0.0.1:4223:4222"]
    volumes: ["./nats/nats.conf:/etc/nats/nats.conf:ro", "nats-1:/data"]
  nats-2:
    <<: *nats
    environment: {<<: *nats-environment, NATS_NAME: nats-2}
    networks: {default: {aliases: [nats-2.nats]}}
    ports: ["127.0.0.1:4224:4222"]
    volumes: ["./nats/nats.conf:/etc/nats/nats.conf:ro", "nats-2:/data"]
  ingest:
    <<: *recal
    command: [ingest, --config, /etc/recal/recal.yaml]
    ports: ["127.0.0.1:8081:8080"]
  calibrator:
    <<: *recal
    command: [calibrator, --config, /etc/recal/recal.yaml]
    deploy: {replicas: 2}
  publisher:
    <<: *recal
    command: [publisher, --config, /etc/recal/recal.yaml]
    ports: ["127.0.0.1:8080:8080"]

volumes: {nats-0: {}, nats-1: {}, nats-2: {}, tables: {}}
