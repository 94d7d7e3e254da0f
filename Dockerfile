# Any Debian image with Python 3.11 or newer and its venv module will do as the base.
ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
RUN python3 -m venv /opt/hydrodash
ENV PATH=/opt/hydrodash/bin:$PATH
WORKDIR /source
COPY requirements.lock .
RUN pip install --no-cache-dir -r requirements.lock
COPY pyproject.toml setup.py requirements.txt README.md ./
COPY assets assets
COPY data data
COPY hydrodash hydrodash
# This installs the folder itself, so there is no version to pin.
# hadolint ignore=DL3013
RUN pip install --no-cache-dir --no-deps . && pip check

FROM ${BASE}
RUN useradd --uid 10001 --create-home hydrodash \
    && install -d -o hydrodash -g hydrodash /data /var/cache/numba
COPY --from=build /opt/hydrodash /opt/hydrodash
# Code compiled for a generic processor stays valid on whichever machine runs the image.
ENV PATH=/opt/hydrodash/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/numba \
    NUMBA_CPU_NAME=generic \
    HYDRODASH_HOME=/data \
    HYDRODASH_HOST=0.0.0.0
USER 10001
WORKDIR /data
RUN python -m hydrodash.jobs.precompile
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s CMD ["python", "-m", "hydrodash.cli.health"]
CMD ["hydrodash", "serve"]
