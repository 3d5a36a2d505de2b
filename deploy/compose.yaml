# docker compose -f deploy/compose.yaml up -d --build
# Settings go in deploy/.env, one NAME=value a line; docs/server.md lists them.

name: crowded-needles

services:
  needles:
    build: ..
    # Behind nginx.conf, add: --prefix /needles --use-xheaders
    command: serve --address 0.0.0.0 --port 5006
    ports:
      - "${LISTEN:-127.0.0.1}:5006:5006"
    env_file:
      - path: .env
        required: false
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    cpus: ${CPUS:-2}
    mem_limit: ${MEMORY:-4g}
    restart: unless-stopped
    stop_grace_period: 30s # time to save the kept runs

volumes:
  data:
