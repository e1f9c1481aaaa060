FROM python:3.11-slim

# The kernels are compiled below for the processor that builds the image. On another kind they are
# compiled again at start-up, so the folder stays writable.
ENV PYTHONUNBUFFERED=1 WARDWALK_DATA_DIR=/data NUMBA_CACHE_DIR=/var/cache/wardwalk

COPY pyproject.toml constraints.txt README.md /src/
COPY app /src/app
COPY wardwalk /src/wardwalk
COPY templates /src/templates
COPY static /src/static
RUN pip install --no-cache-dir --constraint /src/constraints.txt "/src[postgres,cluster]"

RUN useradd --create-home --uid 10001 wardwalk && install -d -o wardwalk /data /var/cache/wardwalk
USER wardwalk
RUN python -c "from app.runs.solve import warm_up; warm_up()"

VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=30s CMD ["python", "-c", "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8000/healthz', timeout=5)"]
CMD ["wardwalk", "serve", "--host", "0.0.0.0"]
