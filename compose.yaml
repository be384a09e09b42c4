# One service on localhost:8080. For replicas, see compose.replicas.yaml.
services:
  stopline:
    image: ${SERVICE_IMAGE:-localhost/stopline}
    build: .
    ports:
      - "127.0.0.1:${HOST_PORT:-8080}:8080"
    environment:
      STOPLINE_API_KEYS: # Taken from the shell, if it is set there.
      # Each thread needs memory, so raise this and mem_limit together: see docs/operations.md.
      STOPLINE_SOLVER_THREADS: "2"
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    mem_limit: 3g
    restart: unless-stopped
