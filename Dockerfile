FROM python:3.11-slim AS build
RUN pip install --quiet uv==0.13.15
WORKDIR /src
COPY constraints.txt pyproject.toml LICENSE README.md ./
COPY needles needles
COPY app app
COPY assets assets
RUN uv build --quiet --wheel
RUN uv venv --quiet /opt/needles
RUN uv pip install --quiet --python /opt/needles --compile-bytecode --constraint constraints.txt \
    "$(echo dist/*.whl)[dask,oauth]"
# uv leaves this writable for everyone.
RUN rm /opt/needles/.lock
# What is never loaded: the libraries' tests, source maps, and Panel's largest optional widgets.
WORKDIR /opt/needles/lib/python3.11/site-packages
RUN find . -type d -name tests -not -path "./numpy/*" -prune -exec rm -r {} + \
    && find bokeh panel -name "*.map" -delete \
    && cd panel/dist/bundled \
    && rm -rf abstractvtkplot aceplot datatabulator deckglplot perspective plotlyplot

FROM python:3.11-slim
COPY --from=build /opt/needles /opt/needles
RUN mkdir /data && chown 10001 /data
# The image holds no compiled kernel. The first start on a host compiles them for that host's CPU,
# and keeps them in the volume.
ENV PATH=/opt/needles/bin:$PATH \
    HOME=/data \
    NEEDLES_DATA=/data \
    NUMBA_CACHE_DIR=/data/kernels \
    PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 5006
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:5006/health', timeout=8)"]
ENTRYPOINT ["needles"]
CMD ["serve", "--address", "0.0.0.0", "--port", "5006"]
