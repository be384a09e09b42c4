# Three replicas behind HAProxy on localhost:8080:
#
#     docker compose -f compose.replicas.yaml up
#
# Replicas share nothing, since an id carries its parameters. For one more, add it here and in
# config/haproxy.cfg.
x-replica: &replica
  image: ${SERVICE_IMAGE:-localhost/stopline}
  environment:
    STOPLINE_UNNAMED_SURFACE: refuse
    STOPLINE_API_KEYS: # Taken from the shell, if it is set there.
    # Each thread needs memory, so raise this and mem_limit together: see docs/operations.md.
    STOPLINE_SOLVER_THREADS: "2"
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges]
  mem_limit: 3g
  restart: unless-stopped

services:
  # The first builds the image, and the others use it.
  replica-1:
    <<: *replica
    build: .
  replica-2: &follower
    <<: *replica
    pull_policy: never
  replica-3: *follower

  proxy:
    image: ${HAPROXY_IMAGE:-docker.io/library/haproxy:3.2-alpine}
    command: [haproxy, -db, -f, /etc/stopline/haproxy.cfg]
    volumes:
      - ./config/haproxy.cfg:/etc/stopline/haproxy.cfg:ro
    ports:
      - "127.0.0.1:${HOST_PORT:-8080}:8080"
    depends_on: [replica-1, replica-2, replica-3]
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 256m
    restart: unless-stopped
