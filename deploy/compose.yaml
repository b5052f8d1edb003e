# One box:
#     docker compose -f deploy/compose.yaml up -d
#     docker compose -f deploy/compose.yaml exec mashzal mashzald --admin-link
services:
  mashzal:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    image: mashzal:0.1.0
    restart: unless-stopped
    ports:
      # For this host alone, or a proxy on it. "8086:8086" opens it to the network.
      - "127.0.0.1:8086:8086"
    environment:
      # Where people's browsers find it.
      MASHZALD_PUBLIC_URL: ${MASHZALD_PUBLIC_URL:-http://127.0.0.1:8086/}
      # Answer only to that name, to localhost and to IP addresses, as a daemon on loopback does.
      # Other names go in MASHZALD_HOST.
      MASHZALD_CHECK_HOST: "yes"
    volumes:
      - data:/var/lib/mashzal
      # - /srv/roms:/var/lib/mashzal/roms:ro
    # Time to save every session.
    stop_grace_period: 1m
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  data:
