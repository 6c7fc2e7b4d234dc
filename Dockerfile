ARG BASE_IMAGE=python:3.15-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY gameball_sandbox gameball_sandbox
COPY mockserver mockserver
COPY scenarios scenarios
RUN python3 -m venv /opt/sandbox \
    && /opt/sandbox/bin/pip install --no-cache-dir -c constraints.txt . \
    && /opt/sandbox/bin/pip uninstall -y pip

FROM ${BASE_IMAGE}
COPY --from=build /opt/sandbox /opt/sandbox
RUN install -d -o 10001 -g 10001 /data
ENV PATH=/opt/sandbox/bin:$PATH GAMEBALL_SANDBOX_HOST=0.0.0.0
# The health check reads it, and so learns of a port or TLS that came by a flag.
ENV GAMEBALL_SANDBOX_URL_FILE=/tmp/gameball-sandbox-url
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8400
HEALTHCHECK --interval=2s --timeout=5s --start-period=30s CMD ["gameball-sandbox", "health"]
ENTRYPOINT ["gameball-sandbox"]
