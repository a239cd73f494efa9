package io.queuescope.system;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Serves the page with reports that a test wrote, for states that real paths do not take on cue.
 */
final class StagedAgent {
  static final String URL = "http://127.0.0.1:8080/";

  private StagedAgent() {}

  /** The argument is the page's folder; {@code api/} is read from the working directory. */
  public static void main(String[] args) throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 8080), 0);
    server.createContext("/", exchange -> serve(exchange, Path.of(args[0])));
    server.createContext("/api/", exchange -> serve(exchange, Path.of("")));
    server.start();
  }

  static Path pageFolder() {
    return Project.root().resolve("agent/src/main/resources/page");
  }

  private static void serve(HttpExchange exchange, Path folder) throws IOException {
    String route = exchange.getRequestURI().getPath();
    Path file = folder.resolve(route.equals("/") ? "index.html" : route.substring(1));
    try (exchange) {
      if (!Files.isRegularFile(file)) {
        exchange.sendResponseHeaders(404, -1);
        return;
      }
      String type = URLConnection.guessContentTypeFromName(file.toString());
      exchange.getResponseHeaders().add("Content-Type", type == null ? "application/json" : type);
      exchange.getResponseHeaders().add("Content-Security-Policy", "default-src 'self'");
      exchange.sendResponseHeaders(200, 0);
      Files.copy(file, exchange.getResponseBody());
    }
  }
}
