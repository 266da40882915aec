# TENORLINE_TOKEN=$(openssl rand -hex 24) docker compose up --build
# TENORLINE_CONFIG_FILE names the configuration. Paths in it start from TENORLINE_FILES_DIR, by default this folder.
# All three can be kept in a file named .env beside this one.
name: tenorline

x-environment: &environment
  TENORLINE_KAFKA: kafka:19092
  TENORLINE_REDIS: redis://redis:6379
  TENORLINE_CONFIG: /config/tenorline.yaml
  TENORLINE_FILES_DIR: /files
  TENORLINE_HOST: 0.0.0.0
  TENORLINE_PORT: "8080"

x-service: &service
  build: { context: ., dockerfile: infra/Dockerfile }
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  env_file: [{ path: .env, required: false }]
  environment: *environment
  volumes:
    # In the short form a bare name would be taken for a volume, and a mistyped path would become an empty folder.
    - type: bind
      source: ${TENORLINE_CONFIG_FILE:-./tenorline.example.yaml}
      target: /config/tenorline.yaml
      read_only: true
      bind: { create_host_path: false }
    - type: bind
      source: ${TENORLINE_FILES_DIR:-.}
      target: /files
      read_only: true
      bind: { create_host_path: false }
    # For configurations that name their files as /config/data/NAME.
    - ./data:/config/data:ro
  depends_on:
    kafka: { condition: service_healthy }
    redis: { condition: service_healthy }
  # Unhealthy means unable to make progress. No service waits on this, so the API stays up to say what is wrong.
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
    interval: 15s
    timeout: 10s
    start_period: 30s

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: INTERNAL://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INTERNAL://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INTERNAL:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "localhost:19092"]
      interval: 15s
      timeout: 15s
      start_period: 60s

  redis:
    image: redis:7.4
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    ports: ["127.0.0.1:6379:6379"]
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 5s
      start_period: 30s

  ingest: { <<: *service, command: [service, ingest] }
  filter: { <<: *service, command: [service, filter] }
  estimator: { <<: *service, command: [service, estimator] }
  hedger: { <<: *service, command: [service, hedger] }
  alerter: { <<: *service, command: [service, alerter] }
  api:
    <<: *service
    command: [service, api]
    ports: ["127.0.0.1:8080:8080"]
    environment:
      <<: *environment
      # Compose must not demand it, or `down`, `logs` and `ps` would too. The API refuses to start without a token.
      TENORLINE_TOKEN: ${TENORLINE_TOKEN:-}

volumes:
  kafka:
  redis:
