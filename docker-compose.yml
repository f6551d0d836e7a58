# See docs/cluster.md. Only the site's port is published: Elasticsearch and Dask trust whoever can reach them.

x-tanqib: &tanqib
  build: .
  init: true
  restart: unless-stopped

services:
  site:
    <<: *tanqib
    command: [tanqib, serve, /scans, --host, 0.0.0.0, --port, "8000"]
    environment:
      TANQIB_CATALOGUE: postgresql://tanqib@catalogue:5432/tanqib
      TANQIB_CATALOGUE_PASSWORD: &password ${CATALOGUE_PASSWORD:?choose a password for the catalogue}
      TANQIB_METRICS_TOKEN: ${METRICS_TOKEN:-}
      TANQIB_ENGINE: http://search:9200
      TANQIB_SCHEDULER: tcp://scheduler:8786
    ports: ["${LISTEN:-127.0.0.1:8000}:8000"]
    volumes: ["library:/library", "${SCANS:-./scans}:/scans:ro"]
    depends_on:
      catalogue: {condition: service_healthy}
      search: {condition: service_healthy}
      worker: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8000/health/ready').raise_for_status()"]
      start_period: 60s

  catalogue:
    image: postgres:15.14-bookworm
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: tanqib
      POSTGRES_PASSWORD: *password
    volumes: ["catalogue:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, tanqib]
      interval: 5s
      start_period: 60s

  search:
    image: elasticsearch:8.19.4
    restart: unless-stopped
    environment:
      discovery.type: single-node
      xpack.security.enabled: "false"
      ES_JAVA_OPTS: -Xms2g -Xmx2g
    volumes: ["search:/usr/share/elasticsearch/data"]
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:9200/_cluster/health?wait_for_status=yellow"]
      interval: 10s
      start_period: 120s

  scheduler:
    <<: *tanqib
    command: [dask, scheduler, --host, 0.0.0.0, --port, "8786", --no-dashboard, --dashboard-address, "127.0.0.1:8787"]
    healthcheck:
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8787/health').raise_for_status()"]
      interval: 10s

  worker:
    <<: *tanqib
    command: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --no-dashboard, --dashboard-address, "127.0.0.1:8788"]
    volumes: ["library:/library:ro", "${SCANS:-./scans}:/scans:ro"]
    deploy:
      replicas: ${WORKERS:-2}
    depends_on:
      scheduler: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8788/health').raise_for_status()"]
      interval: 10s

volumes:
  catalogue:
  library:
  search:
