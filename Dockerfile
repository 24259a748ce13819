FROM python:3.11-slim AS build
RUN pip install --no-cache-dir uv
WORKDIR /source
COPY . .
# The build brings its own Node for the phone app, and none of it reaches the image.
RUN UV_PROJECT_ENVIRONMENT=/opt/fishtally \
    uv sync --frozen --no-dev --no-editable --extra postgres --compile-bytecode

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home fishtally && install -d -o fishtally -m 700 /data
COPY --from=build /opt/fishtally /opt/fishtally
ENV PATH=/opt/fishtally/bin:$PATH \
    FISHTALLY_DATA=/data \
    FISHTALLY_HOST=0.0.0.0 \
    FISHTALLY_PORT=8000
USER fishtally
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s CMD ["python", "-c", \
    "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['FISHTALLY_PORT'])); c.request('GET', '/health'); sys.exit(c.getresponse().status != 200)"]
CMD ["fishtally", "serve"]
