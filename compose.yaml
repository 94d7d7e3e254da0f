# The dashboard, its workers and PostgreSQL. See docs/deployment.md.
name: hydrodash

x-hydrodash: &hydrodash
  build: .
  restart: unless-stopped
  depends_on:
    database:
      condition: service_healthy
  # Put POSTGRES_PASSWORD and any HYDRODASH_* settings in this file.
  env_file: .env
  environment:
    HYDRODASH_DATABASE_URL: ${HYDRODASH_DATABASE_URL:-postgresql://hydrodash@database/hydrodash}
    # In .env these two say where the dashboard is published. Inside the container they never change.
    HYDRODASH_HOST: 0.0.0.0
    HYDRODASH_PORT: "8050"
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}

services:
  web:
    <<: *hydrodash
    command: ["hydrodash", "serve", "--workers", "0"]
    ports:
      - "${HYDRODASH_HOST:+${HYDRODASH_HOST}:}${HYDRODASH_PORT:-8050}:8050"
    volumes:
      - home:/data

  worker:
    <<: *hydrodash
    command: ["hydrodash", "worker", "--workers", "${HYDRODASH_WORKERS:-1}"]
    scale: 2
    healthcheck:
      disable: true  # the image's check asks the dashboard, which a worker does not serve

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: hydrodash
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "hydrodash"]
      interval: 2s
      retries: 30

volumes:
  home:
  database:
