# A queue with two workers. It mounts the package that it lies in, so use it where it is:
#
#   export FLOODLAB_QUEUE_PASSWORD=...
#   docker compose -f examples/queue/compose.yaml up -d     # add --scale worker=8 for more
#   floodlab sweep grid --queue redis://127.0.0.1
#   docker compose -f examples/queue/compose.yaml down
#
# For a protocol in C, set FLOODLAB_BASE_IMAGE to an image with clang, and add --allow-code to the workers' command.
services:
  redis:
    image: ${FLOODLAB_REDIS_IMAGE:-redis:7}
    # A study adds again whatever a restart loses, so the server saves nothing.
    command: [redis-server, --save, '', --requirepass, '${FLOODLAB_QUEUE_PASSWORD:?choose a password}']
    ports: ['${FLOODLAB_QUEUE_LISTEN:-127.0.0.1:6379}:6379']
    restart: unless-stopped

  worker:
    image: ${FLOODLAB_BASE_IMAGE:-node:20-slim}
    entrypoint: [node, /floodlab/dist/cli.js]
    command: [worker, --queue, 'redis://redis', --jobs, '1']
    environment: [FLOODLAB_QUEUE_PASSWORD]
    user: node
    # The package that this file lies in, so that the workers have the same build as the command.
    volumes:
      - ../../package.json:/floodlab/package.json:ro,z
      - ../../dist:/floodlab/dist:ro,z
      - ../../include:/floodlab/include:ro,z
    deploy: { replicas: 2 }
    depends_on: [redis]
    restart: unless-stopped
