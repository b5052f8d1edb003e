# From the top of the checkout: docker build -f deploy/Dockerfile -t mashzal:0.1.0 .

FROM debian:12-slim AS build
WORKDIR /src
COPY . .
RUN deploy/deb.sh

FROM debian:12-slim
COPY --from=build /src/build-deb/mashzal_*.deb /tmp/
# The user's number is fixed, as volumes and manifests outlive an image.
RUN groupadd --gid 8086 mashzal \
    && useradd --uid 8086 --gid 8086 --home-dir /var/lib/mashzal --shell /usr/sbin/nologin mashzal \
    && apt-get update \
    && apt-get install -y --no-install-recommends /tmp/mashzal_*.deb ca-certificates \
    && rm -rf /tmp/mashzal_*.deb /var/lib/apt/lists/*
ENV MASHZALD_CONFIG=/etc/mashzal/mashzald.ini \
    MASHZALD_DATA=/var/lib/mashzal \
    MASHZALD_LISTEN=:8086 \
    MASHZALD_HIDE_LINK=yes
USER 8086:8086
VOLUME /var/lib/mashzal
EXPOSE 8086
# Plain HTTP, by hand, as the image has no curl. Replace it if the daemon is given a certificate.
HEALTHCHECK CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/${MASHZALD_LISTEN##*:} && printf 'GET /healthz HTTP/1.0\\r\\n\\r\\n' >&3 && read -r _ status _ <&3 && [ $status = 200 ]"]
ENTRYPOINT ["mashzald"]
