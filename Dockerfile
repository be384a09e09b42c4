# The builder needs cargo and a C compiler. The runtime needs a glibc at least as new as the builder's.
ARG RUST_IMAGE=docker.io/library/rust:1.95-slim-bookworm
ARG RUNTIME_IMAGE=gcr.io/distroless/cc-debian12:nonroot

FROM ${RUST_IMAGE} AS builder
ARG PROFILE=release
WORKDIR /build

# The dependencies are built against empty sources, in a layer that only the manifest invalidates.
# Cargo wants a file for each benchmark and test that the manifest names.
COPY Cargo.toml Cargo.lock ./
RUN mkdir src benches tests \
    && touch src/lib.rs src/main.rs \
    && while IFS='"' read -r key name _; do \
        [ "$key" != "name = " ] || touch "benches/$name.rs" "tests/$name.rs"; \
    done <Cargo.toml \
    && cargo build --locked --profile "$PROFILE" --lib

COPY config config
COPY src src
COPY web/explorer web/explorer
# Cargo goes by the files' times, and these may be older than the empty ones.
RUN touch src/lib.rs src/main.rs \
    && cargo install --locked --profile "$PROFILE" --path . --root /installed \
    && strip /installed/bin/stopline

FROM ${RUNTIME_IMAGE}
COPY --from=builder /installed/bin/stopline /usr/local/bin/stopline
USER 65532:65532
# Inside a container, loopback would be out of reach. Who can reach the port is set on publishing it.
ENV STOPLINE_BIND=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["/usr/local/bin/stopline", "healthcheck"]
ENTRYPOINT ["/usr/local/bin/stopline"]
