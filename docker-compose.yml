# The servers that the tests run against, on loopback only. scripts/with-servers starts them on free ports.
services:
  postgres:
    image: ${VARVE_POSTGRES_IMAGE:-postgres:15.14-bookworm}
    command: ["postgres", "-c", "max_connections=300"]
    environment:
      POSTGRES_PASSWORD: testing-password
    ports:
      - "127.0.0.1:${VARVE_POSTGRES_PORT:-54320}:5432"
    healthcheck:
      # Over TCP, because the image first runs a temporary server that listens on its Unix socket only.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "postgres"]
      interval: 1s
      timeout: 5s
      retries: 60

  minio:
    image: ${VARVE_MINIO_IMAGE:-quay.io/minio/minio:RELEASE.2025-09-07T16-13-09Z}
    command: ["server", "/data"]
    environment:
      MINIO_ROOT_USER: testing
      MINIO_ROOT_PASSWORD: testing-secret
    ports:
      - "127.0.0.1:${VARVE_S3_PORT:-9000}:9000"
    healthcheck:
      # Some tags of the image have no curl.
      test: ["CMD", "mc", "ready", "local"]
      interval: 1s
      timeout: 5s
      retries: 60
