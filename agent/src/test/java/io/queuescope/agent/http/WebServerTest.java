package io.queuescope.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.collector.metrics.Metrics;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebServerTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final Duration LONG = Duration.ofMinutes(5);

  private final Metrics metrics = new Metrics(List::of);
  private final CompletableFuture<List<?>> models = new CompletableFuture<>();
  private final Site site =
      new Site(metrics, models::join, Optional::empty, () -> true, () -> false);
  private WebServer server = new WebServer(new InetSocketAddress(LOOPBACK, 0), Access.OPEN, site);

  @AfterEach
  void close() {
    models.complete(List.of());
    server.close();
  }

  @ParameterizedTest
  @CsvSource({
    "GET /, 200, default-src 'self'",
    "GET /app.js, 200, text/javascript",
    "HEAD /metrics, 200, text/plain",
    "GET /api/v1/paths, 200, '{\"paths\":[],\"total\":0}'",
    "GET /api/v1/paths?sort=availble, 400, did you mean 'available'",
    "GET /-/healthy, 200, is healthy",
    "GET /-/ready, 503, not ready",
    "GET /../page/app.js, 404, Not found",
    "GET /%2e%2e/page/app.js, 404, Not found",
    "GET /vendor, 404, Not found",
    "GET /%zz, 400, escape",
    "DELETE /metrics, 405, 'GET, HEAD'"
  })
  void answersEachRoute(String request, int status, String text) throws IOException {
    assertThat(ask(request, "")).startsWith("HTTP/1.1 " + status).contains(text);
  }

  @Test
  void streamsALongAnswerCompressedAndKeepsTheConnection() throws IOException {
    String name = "x".repeat(500_000);
    models.complete(List.of(Map.of("name", name)));
    for (int i = 0; i < 3; i++) {
      HttpURLConnection get =
          (HttpURLConnection)
              URI.create(server.url() + "api/v1/models").toURL().openConnection(Proxy.NO_PROXY);
      get.setRequestProperty("Accept-Encoding", "deflate, gzip");
      try (InputStream in = new GZIPInputStream(get.getInputStream())) {
        assertThat(new String(in.readAllBytes(), UTF_8))
            .isEqualTo("{\"models\":[{\"name\":\"" + name + "\"}]}");
      }
      assertThat(get.getHeaderField("Connection")).isNull();
    }
  }

  @Test
  void givesProtobufOnlyToAScraperThatPrefersIt() throws IOException {
    metrics.registry().counter("queuescope.things").increment();
    assertThat(
            ask(
                "GET /metrics",
                "Accept: application/vnd.google.protobuf;encoding=delimited,*/*\r\n"))
        .contains("encoding=delimited", "queuescope_things_total")
        .doesNotContain("# TYPE");
    assertThat(ask("GET /metrics", "Accept: application/openmetrics-text,*/*\r\n"))
        .contains("queuescope_things_total 1");
  }

  @Test
  void aSlowAnswerDelaysNoHealthCheck() throws IOException {
    try (Socket waiting = connect()) {
      waiting.getOutputStream().write("GET /api/v1/models HTTP/1.1\r\n\r\n".getBytes(UTF_8));
      assertThat(ask("GET /-/healthy", "")).startsWith("HTTP/1.1 200");
    }
  }

  @Test
  void aPasswordGuardsAllButTheHealthRoutes() throws IOException {
    server.require(Access.OPEN.withPassword("ops", "sécret"));
    for (String route : List.of("/", "/metrics", "/api/v1/paths", "/api/v1/models", "/nothing")) {
      assertThat(ask("GET " + route, "")).startsWith("HTTP/1.1 401").contains("Basic realm");
    }
    assertThat(ask("GET /metrics", basic("ops:secret"))).startsWith("HTTP/1.1 401");
    assertThat(ask("GET /metrics", "Authorization: Basic !\r\n")).startsWith("HTTP/1.1 401");
    assertThat(ask("GET /metrics", basic("ops:sécret"))).startsWith("HTTP/1.1 200");
    assertThat(ask("GET /-/healthy", "")).startsWith("HTTP/1.1 200");
  }

  @Test
  void refusesRequestsPastTheSizeLimits() throws IOException {
    assertThat(ask("GET /" + "a".repeat(4200), "")).startsWith("HTTP/1.1 414");
    assertThat(ask("GET /", "Cookie: " + "a".repeat(8300) + "\r\n")).startsWith("HTTP/1.1 431");
    assertThat(ask("GET /", "Content-Length: 1000000000\r\n")).startsWith("HTTP/1.1 413");
    assertThat(ask("GET /", "Content-Length: minus one\r\n")).startsWith("HTTP/1.1 400");
  }

  @Test
  void dropsAClientThatNeverFinishesItsRequest() throws IOException {
    restartWith(new Limits(Duration.ofMillis(200), LONG, LONG, LONG, 10));
    try (Socket slow = connect()) {
      slow.getOutputStream().write("GET / HTTP/1.1\r\n".getBytes(UTF_8));
      assertThat(new String(slow.getInputStream().readAllBytes(), UTF_8)).doesNotContain("200 OK");
    }
  }

  @Test
  void idleConnectionsCannotLockAScraperOut() throws IOException {
    restartWith(new Limits(LONG, LONG, LONG, LONG, 1));
    try (Socket idle = connect()) {
      assertThat(ask("GET /metrics", "")).startsWith("HTTP/1.1 200");
      assertThat(idle.getInputStream().read()).isEqualTo(-1);
    }
  }

  @Test
  void clientsThatStopReadingLoseTheirWorkers() throws IOException {
    restartWith(new Limits(LONG, LONG, LONG, Duration.ofMillis(200), 10));
    models.complete(List.of("x".repeat(8_000_000)));
    try (Socket a = connect();
        Socket b = connect();
        Socket c = connect();
        Socket d = connect()) {
      for (Socket stalled : List.of(a, b, c, d)) {
        stalled.getOutputStream().write("GET /api/v1/models HTTP/1.1\r\n\r\n".getBytes(UTF_8));
        assertThat(stalled.getInputStream().read()).isEqualTo('H');
      }
      assertThat(ask("GET /api/v1/paths", "")).contains("total");
    }
  }

  @Test
  void answersAnOldClientThatHasClosedItsOwnSide() throws IOException {
    try (Socket old = connect()) {
      old.getOutputStream().write("GET /api/v1/paths HTTP/1.0\r\n\r\n".getBytes(UTF_8));
      old.shutdownOutput();
      assertThat(new String(old.getInputStream().readAllBytes(), UTF_8))
          .endsWith("\r\n\r\n{\"paths\":[],\"total\":0}\n");
    }
  }

  @Test
  void aTakenPortIsOneLine() {
    assertThatThrownBy(
            () -> new WebServer(new InetSocketAddress(LOOPBACK, server.port()), Access.OPEN, site))
        .hasMessageStartingWith("cannot serve HTTP on ")
        .hasMessageContaining(":" + server.port());
  }

  private void restartWith(Limits limits) {
    server.close();
    server = new WebServer(new InetSocketAddress(LOOPBACK, 0), Access.OPEN, site, limits);
  }

  private static String basic(String credentials) {
    return "Authorization: Basic "
        + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8))
        + "\r\n";
  }

  private Socket connect() throws IOException {
    Socket socket = new Socket(LOOPBACK, server.port());
    socket.setSoTimeout(60_000);
    return socket;
  }

  private String ask(String request, String headers) throws IOException {
    try (Socket socket = connect()) {
      socket
          .getOutputStream()
          .write(
              (request + " HTTP/1.1\r\nConnection: close\r\n" + headers + "\r\n").getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
