# docker build -t queuescope .
ARG BUILD_IMAGE=maven:3.9-eclipse-temurin-17
# Any image with glibc, bash and a Java 17 runtime will do.
ARG BASE_IMAGE=eclipse-temurin:17-jre

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN mvn --batch-mode --quiet -Dquick -Dmaven.test.skip=true package \
 && mkdir -p /image/opt/queuescope /image/etc/queuescope /image/usr/local/bin /state/queuescope \
 && cp -r queuescope deploy/container/healthcheck agent/target/queuescope.* agent/target/lib /image/opt/queuescope \
 && cp deploy/container/agent.yaml /image/etc/queuescope \
 && ln -s /opt/queuescope/queuescope /image/usr/local/bin \
 && chmod -R u=rwX,go=rX /image

FROM ${BASE_IMAGE}
COPY --from=build /image /
# The first run makes the class-data archive, which only this Java can use.
RUN ["/opt/queuescope/queuescope", "--version"]
COPY --from=build --chown=65532:65532 /state/queuescope /var/lib/queuescope
VOLUME /var/lib/queuescope
# A number, so that Kubernetes can tell that it is not root.
USER 65532:65532
EXPOSE 9862/tcp 8620/udp
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s CMD ["/opt/queuescope/healthcheck"]
ENTRYPOINT ["/opt/queuescope/queuescope"]
CMD ["agent", "--config", "/etc/queuescope/agent.yaml"]
