# Fishtally on PostgreSQL, behind Caddy, which gets and renews the HTTPS certificate.
# Set FISHTALLY_DOMAIN and POSTGRES_PASSWORD in a file named .env; docs/server.md has the steps.
services:
  fishtally:
    build: .
    restart: unless-stopped
    stop_grace_period: 30s
    environment:
      FISHTALLY_DATABASE_URL: postgresql://fishtally:${POSTGRES_PASSWORD:?}@postgres/fishtally
      FISHTALLY_PUBLIC_URL: https://${FISHTALLY_DOMAIN:?}
      FISHTALLY_TRUSTED_PROXIES: "*" # no port is published, so only Caddy can connect
      FISHTALLY_WORKERS: 2
    volumes:
      - data:/data
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: fishtally
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, fishtally]
      interval: 5s
      retries: 12

  caddy:
    image: caddy:2
    restart: unless-stopped
    command: caddy reverse-proxy --from ${FISHTALLY_DOMAIN:?} --to fishtally:8000
    ports: ["80:80", "443:443"]
    volumes:
      - caddy:/data
    depends_on: [fishtally]

volumes:
  data:
  postgres:
  caddy:
