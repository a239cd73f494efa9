package io.queuescope.agent.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.queuescope.agent.history.History;
import io.queuescope.agent.output.Json;
import io.queuescope.collector.metrics.Metrics;
import io.queuescope.probe.input.InputException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Decides what each request gets. Runs on the server's event loop, and does no lengthy work. */
final class Routes {
  private final Site site;
  private final PageFiles page = new PageFiles();

  Routes(Site site) {
    this.site = site;
  }

  Reply answer(HttpRequest request, Access access) {
    if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
      return Reply.text(HttpResponseStatus.METHOD_NOT_ALLOWED, "Only GET and HEAD are served.");
    }
    String route;
    Map<String, List<String>> parameters;
    try {
      QueryStringDecoder address =
          new QueryStringDecoder(request.uri().replaceFirst("^https?://[^/?]*", ""));
      route = address.path();
      parameters = address.parameters();
    } catch (IllegalArgumentException badEscape) {
      return Reply.text(HttpResponseStatus.BAD_REQUEST, "The address has a bad % escape.");
    }
    if (route.equals("/-/healthy")) {
      return state(site.healthy().getAsBoolean(), "healthy");
    }
    if (route.equals("/-/ready")) {
      return state(site.ready().getAsBoolean(), "ready");
    }
    if (!access.admits(request.headers().get(HttpHeaderNames.AUTHORIZATION))) {
      return Reply.text(HttpResponseStatus.UNAUTHORIZED, "A user name and password are needed.");
    }
    try {
      return route(route, parameters, request);
    } catch (InputException e) {
      byte[] body = Json.compact(Map.of("error", String.valueOf(e.getMessage())));
      return new Reply.Whole(HttpResponseStatus.BAD_REQUEST, Reply.JSON, body);
    }
  }

  private Reply route(String route, Map<String, List<String>> parameters, HttpRequest request) {
    return switch (route) {
      case "/metrics" -> scrape(request.headers().get(HttpHeaderNames.ACCEPT, ""));
      case "/api/v1/paths" -> paths(parameters);
      case "/api/v1/fleet" ->
          new Reply.Streamed(Reply.JSON, out -> Json.write(Overview.of(site), out));
      case "/api/v1/history" -> past(parameters, PastRoutes::history);
      case "/api/v1/events" -> past(parameters, PastRoutes::events);
      case "/api/v1/availability" -> past(parameters, PastRoutes::availability);
      case "/api/v1/models" ->
          new Reply.Streamed(
              Reply.JSON, out -> out.write(Json.compact(Map.of("models", site.models().get()))));
      case "", "/" -> page.get("/index.html");
      default -> page.get(route);
    };
  }

  private static Reply state(boolean holds, String what) {
    return holds
        ? Reply.text(HttpResponseStatus.OK, "Queuescope is " + what + ".")
        : Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, "Queuescope is not " + what + ".");
  }

  /** Prometheus lists the formats by preference, and puts protobuf first only if it wants it. */
  private Reply scrape(String accept) {
    Metrics.Format format =
        accept.startsWith("application/vnd.google.protobuf")
            ? Metrics.Format.PROTOBUF
            : Metrics.Format.TEXT;
    return new Reply.Streamed(format.contentType(), out -> site.metrics().scrape(format, out));
  }

  private Reply paths(Map<String, List<String>> parameters) {
    PathQuery query = new PathQuery(parameters);
    return new Reply.Streamed(
        Reply.JSON,
        out -> query.write(site.metrics().paths(), site.capture().get().orElse(null), out));
  }

  private Reply past(Map<String, List<String>> parameters, Function<PastRoutes, Reply> route) {
    History history = site.history();
    return history == null
        ? Reply.text(HttpResponseStatus.NOT_FOUND, "No history is kept here.")
        : route.apply(new PastRoutes(history, site.recorded().get().orElse(null), parameters));
  }
}
