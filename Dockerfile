FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY app app
COPY docs/manual docs/manual
COPY migrations migrations
COPY static static
COPY templates templates
RUN python -m venv /opt/kaltplan \
 && /opt/kaltplan/bin/pip install --no-cache-dir -c constraints.txt ".[ifc]"

FROM python:3.11-slim-bookworm
RUN apt-get update \
 && apt-get install -y --no-install-recommends \
    libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 10001 --create-home kaltplan
COPY --from=build /opt/kaltplan /opt/kaltplan
ENV PATH=/opt/kaltplan/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/kaltplan
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=8); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["kaltplan", "serve", "--host", "0.0.0.0", "--port", "8000"]
