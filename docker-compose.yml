# A cluster on one machine. docs/cluster.md says how to start it, and how to add machines.
name: trussform

x-part: &part
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment: &connections
    TRUSSFORM_DATABASE_URL: postgresql://trussform:${POSTGRES_PASSWORD:?set it in .env}@postgres/trussform
    TRUSSFORM_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis/0
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-listening: &listening
  <<: *connections
  TRUSSFORM_TOKEN: ${TRUSSFORM_TOKEN:?set it in .env}
  TRUSSFORM_FLOWER: ${FLOWER_PORT:-5555}

x-checked: &checked
  interval: 10s
  timeout: 10s
  retries: 3
  start_period: 30s

x-pulse: &pulse
  <<: *checked
  test: [CMD, python, -c, "import os, time; assert time.time() - os.stat('pulse').st_mtime < 60"]

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    command: [postgres, -c, max_connections=500]
    environment:
      POSTGRES_USER: trussform
      POSTGRES_DB: trussform
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    ports: ["${BACKEND_ADDRESS:-127.0.0.1}:${POSTGRES_PORT:-15432}:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *checked
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, trussform]

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    ports: ["${BACKEND_ADDRESS:-127.0.0.1}:${REDIS_PORT:-16379}:6379"]
    volumes: ["redis:/data"]
    healthcheck:
      <<: *checked
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]

  migrate:
    <<: *part
    command: [trussform, migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *part
    command: [trussform, api, --host, 0.0.0.0, --port, "${API_PORT:-8750}"]
    environment: *listening
    ports: ["${PUBLIC_ADDRESS:-127.0.0.1}:${API_PORT:-8750}:${API_PORT:-8750}"]
    healthcheck:
      <<: *checked
      test:
        - CMD
        - python
        - -c
        - import httpx; httpx.get('http://127.0.0.1:${API_PORT:-8750}/ready', trust_env=False).raise_for_status()

  worker:
    <<: *part
    command: [trussform, worker, --processes, "${WORKER_PROCESSES:-2}", --pulse, pulse]
    healthcheck: *pulse

  sweep:
    <<: *part
    command: [trussform, sweep, --pulse, pulse]
    healthcheck: *pulse

  flower:
    <<: *part
    command: [trussform, flower, --host, 0.0.0.0, --port, "${FLOWER_PORT:-5555}"]
    environment: *listening
    ports: ["${PUBLIC_ADDRESS:-127.0.0.1}:${FLOWER_PORT:-5555}:${FLOWER_PORT:-5555}"]
    healthcheck:
      <<: *checked
      test:
        - CMD
        - python
        - -c
        - import httpx; httpx.get('http://127.0.0.1:${FLOWER_PORT:-5555}/healthcheck', trust_env=False).raise_for_status()

volumes:
  postgres:
  redis:
