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

  # A maintained fork of MinIO, whose own images are no longer served. Its tools vary with the tag, so
  # scripts/with-servers checks its health from outside, at /minio/health/ready.
  minio:
    image: ${VARVE_MINIO_IMAGE:-pgsty/silo:RELEASE.2026-11-12T00-00-00Z}
    command: ["server", "/data"]
    environment:
      MINIO_ROOT_USER: testing
      MINIO_ROOT_PASSWORD: testing-secret
    ports:
      - "127.0.0.1:${VARVE_S3_PORT:-9000}:9000"
