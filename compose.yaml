# Wardwalk for a team: the app, PostgreSQL, and a Dask scheduler with its workers.
# This file has not been run with Docker. See docs/operations.md.
#
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
#   docker compose up --build --detach
#   docker compose logs app      # prints the link that makes the first administrator

x-dask: &dask
  build: .
  restart: unless-stopped
  init: true
  networks: [cluster]
  # The image's own check asks the web server, which these containers do not run.
  healthcheck:
    disable: true

services:
  app:
    build: .
    restart: unless-stopped
    init: true
    environment:
      WARDWALK_DATABASE_URL: postgresql://wardwalk@database/wardwalk
      PGPASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
      WARDWALK_SCHEDULER: tcp://scheduler:8786
      WARDWALK_PUBLIC_URL: ${WARDWALK_PUBLIC_URL:-}
      # A proxy on this machine reaches the app from the gateway of its network.
      WARDWALK_TRUSTED_PROXIES: ${WARDWALK_TRUSTED_PROXIES:-${WARDWALK_SUBNET:-172.29.87.0/28}}
    # Plain HTTP, for a TLS proxy on this machine: see docs/access.md.
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["data:/data"]
    networks: [default, store, cluster]
    depends_on:
      database:
        condition: service_healthy
      scheduler:
        condition: service_started

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: wardwalk
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
    volumes: ["database:/var/lib/postgresql/data"]
    networks: [store]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, wardwalk]
      interval: 5s
      retries: 12

  scheduler:
    <<: *dask
    command: dask scheduler --no-dashboard --dashboard-address 127.0.0.1:0

  worker:
    <<: *dask
    command: dask worker tcp://scheduler:8786 --nthreads ${WORKER_THREADS:-1} --no-dashboard --dashboard-address 127.0.0.1:0
    depends_on: [scheduler]
    deploy:
      replicas: ${WORKERS:-2}

networks:
  # Only the app is on it. Set WARDWALK_SUBNET if your own network uses these addresses.
  default:
    ipam:
      config:
        - subnet: ${WARDWALK_SUBNET:-172.29.87.0/28}
  # A scheduler runs any code that it is sent, so nothing outside may reach it.
  cluster:
    internal: true
  store:
    internal: true

volumes:
  data:
  database:
