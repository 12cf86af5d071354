# Settings come from a file named .env beside this one; see docs/deployment.md.
name: paas

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  # Every setting in .env reaches PAAS, except those that are fixed below.
  env_file: .env
  environment:
    PAAS_MODE: production
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY in .env}
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:?set ALLOWED_HOSTS in .env}
    DATABASE_URL: postgres://paas:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres:5432/paas
    REDIS_URL: redis://redis:6379/0
    PAAS_BEHIND_PROXY: ${PAAS_BEHIND_PROXY:-true}
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  # Web and worker both migrate as they start, taking turns.
  web:
    <<: *app
    command: ["paas", "serve", "--host", "0.0.0.0", "--port", "8000", "--no-worker"]
    ports:
      - "127.0.0.1:${PAAS_PORT:-8000}:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=8)"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *app
    command: ["paas", "worker"]
    stop_grace_period: 20s
    healthcheck:
      test: ["CMD", "paas", "worker", "--check"]
      interval: 60s
      timeout: 30s
      start_period: 60s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: paas
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--port", "5432", "--username", "paas"]
      interval: 5s
      timeout: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--port", "6379", "--appendonly", "yes"]
    volumes:
      - redis:/data
    healthcheck:
      test: ["CMD", "redis-cli", "-p", "6379", "ping"]
      interval: 5s
      timeout: 5s
      retries: 12

volumes:
  postgres:
  redis:
