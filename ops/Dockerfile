# From the root of the repository: docker build -f ops/Dockerfile -t recal .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /image/usr/local/bin/recal ./cmd/recal \
    && mkdir -p /state/out /state/drop \
    && mkdir -m 1777 /image/tmp

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /image/ /
COPY --from=build --chown=65532:65532 /state/ /var/lib/recal/
USER 65532:65532
WORKDIR /var/lib/recal
EXPOSE 4222 8080
ENTRYPOINT ["/usr/local/bin/recal"]
CMD ["serve", "--config", "/etc/recal/recal.yaml"]
