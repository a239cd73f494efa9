package io.queuescope.agent.http;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The page's files, from the class path's folder {@code page}. For one thread. */
final class PageFiles {
  /** No step starts with a dot or is empty, so no route leaves the folder. */
  private static final Pattern FILE = Pattern.compile("(/[\\w-][\\w.-]{0,99}){1,4}");

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "txt", "text/plain; charset=utf-8",
          "svg", "image/svg+xml");
  private static final Reply NOT_FOUND =
      Reply.text(HttpResponseStatus.NOT_FOUND, "Not found. Try /, /metrics or /api/v1/paths.");

  private final Map<String, Reply> found = new HashMap<>();

  Reply get(String route) {
    String type = TYPES.get(route.substring(route.lastIndexOf('.') + 1));
    if (type == null || !FILE.matcher(route).matches()) {
      return NOT_FOUND;
    }
    if (!found.containsKey(route)) {
      try (InputStream in = PageFiles.class.getResourceAsStream("/page" + route)) {
        if (in != null) {
          found.put(route, new Reply.Whole(HttpResponseStatus.OK, type, in.readAllBytes()));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return found.getOrDefault(route, NOT_FOUND);
  }
}
