FROM python:3.11-slim-bookworm AS build

COPY . /src
RUN python -m venv /opt/flowshop \
    && /opt/flowshop/bin/pip install --no-cache-dir --constraint /src/constraints.txt /src


FROM python:3.11-slim-bookworm

COPY --from=build /opt/flowshop /opt/flowshop
ENV PATH=/opt/flowshop/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    FLOWSHOP_CACHE_DIR=/var/cache/flowshop
# Group 0 is the one that Docker and OpenShift give to a user id that the image does not know.
RUN useradd --uid 10001 --create-home flowshop \
    && install -d -o flowshop -g 0 -m 770 /data \
    && install -d -m 1777 /var/cache/flowshop

# As root, so that every user id trusts these kernels and none can change them. They are compiled for the
# processor at hand. On another kind, the first start says so and compiles into a folder beside theirs.
RUN python -c "import flowshop; flowshop.warm_up()"

USER 10001
WORKDIR /data

VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8000/health/ready', timeout=4)"]

ENTRYPOINT ["flowshop"]
# Listening beyond loopback needs FLOWSHOP_API_KEYS. The image holds no key.
CMD ["serve", "--host", "0.0.0.0", "--port", "8000", "--data-dir", "/data"]
