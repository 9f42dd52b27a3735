# Set-up, HTTPS, backup and upgrade: docs/operations.md
services:
  app:
    build: .
    init: true
    restart: unless-stopped
    depends_on:
      db:
        condition: service_healthy
    environment:
      KALTPLAN_DATABASE_URL: postgresql://kaltplan@db/kaltplan
      # Outside the URL, where characters such as @ and / would need escaping.
      PGPASSWORD: "${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}"
      KALTPLAN_ALLOWED_HOSTS: "${KALTPLAN_ALLOWED_HOSTS:-}"
      KALTPLAN_TRUSTED_PROXIES: "${KALTPLAN_TRUSTED_PROXIES:-}"
      KALTPLAN_COUNTRY: "${KALTPLAN_COUNTRY:-CH}"
      KALTPLAN_WORKERS: "${KALTPLAN_WORKERS:-2}"
    ports:
      - "${KALTPLAN_PUBLISH:-127.0.0.1:8000}:8000"
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

  db:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: kaltplan
      POSTGRES_DB: kaltplan
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}"
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it sets the volume up, the server answers on its socket and then restarts.
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "kaltplan", "-d", "kaltplan"]
      interval: 5s
      timeout: 5s
      retries: 24

volumes:
  database:

networks:
  default:
    ipam:
      config:
        # Fixed, so that a proxy on the host always comes from the same address: the first.
        - subnet: "${KALTPLAN_SUBNET:-172.29.84.0/24}"
