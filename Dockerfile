FROM golang:1.26 AS build
WORKDIR /src
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /out/bin/trellis ./cmd/trellis \
    && bash .ci/licences /out/licences && cp LICENSE /out \
    && mkdir -m 1777 /out/tmp && mkdir /data

FROM scratch
COPY --from=build /out/ /
COPY --from=build --chown=65532:65532 /data /data
USER 65532:65532
# The server refuses this address until it is given --users or --allow-anonymous.
ENV PATH=/bin TRELLIS_DATA=/data TRELLIS_LISTEN=0.0.0.0:8182
WORKDIR /data
VOLUME /data
EXPOSE 8182
ENTRYPOINT ["trellis"]
CMD ["serve"]
