FROM python:3.12-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 NUMBA_CACHE_DIR=/home/paas/.numba

COPY . /source
RUN pip install /source && rm -r /source && useradd --create-home --uid 10001 paas

USER 10001
WORKDIR /home/paas
# Compiled here so that the first job need not wait. On another kind of processor the worker compiles again.
RUN python -c "from solvers.solve import warm_up; warm_up()"

ENV PAAS_MODE=production
EXPOSE 8000
CMD ["paas", "serve", "--host", "0.0.0.0", "--port", "8000", "--no-worker"]
