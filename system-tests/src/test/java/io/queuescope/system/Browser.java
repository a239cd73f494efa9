package io.queuescope.system;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/**
 * Headless Chromium inside a namespace, driven by W3C WebDriver. Selenium would have to share the
 * driver's network; these few calls go through {@link Host#get}.
 */
final class Browser {
  private static final String DRIVER = "http://127.0.0.1:9515";
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private final Host host;
  private final String session;

  Browser(Host host) {
    this.host = host;
    // Chromium's scratch files then go when the lab does.
    host.start("env", "TMPDIR=" + host.lab().folder(), "chromedriver", "--port=9515")
        .await("a ready driver", () -> host.get(DRIVER + "/status").ok());
    List<String> flags =
        List.of(
            "--headless",
            // Namespaces need root, and Chromium refuses to start its sandbox as root.
            "--no-sandbox",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--disable-component-update",
            "--hide-scrollbars",
            "--no-proxy-server");
    Map<String, ?> wanted =
        Map.of(
            "goog:chromeOptions", Map.of("args", flags),
            "goog:loggingPrefs", Map.of("browser", "SEVERE"));
    JsonNode opened =
        post(DRIVER + "/session", Map.of("capabilities", Map.of("alwaysMatch", wanted)));
    session = DRIVER + "/session/" + opened.path("sessionId").asText();
    resize(1440, 900);
  }

  void open(String url) {
    post(session + "/url", Map.of("url", "about:blank"));
    post(session + "/url", Map.of("url", url));
  }

  void resize(int width, int height) {
    devTools(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  /** Makes the system ask for {@code light} or {@code dark}. */
  void preferColours(String scheme) {
    devTools(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  JsonNode evaluate(String expression, Object... arguments) {
    return post(
        session + "/execute/sync", Map.of("script", "return " + expression, "args", arguments));
  }

  /** The text of each visible element that the selector matches, with plain spaces. */
  List<String> texts(String selector) {
    List<String> texts = new ArrayList<>();
    evaluate(
            "[...document.querySelectorAll(arguments[0])]"
                + ".filter(e => e.checkVisibility()).map(e => e.textContent)",
            selector)
        .forEach(text -> texts.add(text.asText().replace('\u00a0', ' ')));
    return texts;
  }

  /** Waits until a visible element that the selector matches holds the text. */
  void awaitText(String selector, String text) {
    Await.value(
        text + " in " + selector,
        () -> texts(selector),
        texts -> texts.stream().anyMatch(each -> each.contains(text)));
  }

  void click(String selector) {
    post(element(selector) + "/click", Map.of());
  }

  /** Drags the mouse over the element, from its middle to the right. */
  void drag(String selector, int pixels) {
    JsonNode origin =
        post(session + "/element", Map.of("using", "css selector", "value", selector));
    List<Map<String, ?>> steps =
        List.of(
            Map.of("type", "pointerMove", "origin", origin, "x", 0, "y", 0),
            Map.of("type", "pointerDown", "button", 0),
            Map.of("type", "pointerMove", "origin", "pointer", "x", pixels, "y", 0),
            Map.of("type", "pointerUp", "button", 0));
    post(
        session + "/actions",
        Map.of("actions", List.of(Map.of("type", "pointer", "id", "mouse", "actions", steps))));
  }

  void type(String selector, String keys) {
    post(element(selector) + "/value", Map.of("text", keys));
  }

  /** Script errors, refused loads and policy violations since the last call. */
  List<String> errors() {
    return post(session + "/se/log", Map.of("type", "browser")).findValuesAsText("message");
  }

  /** Saves what is in view under {@code system-tests/target/screenshots}. */
  void screenshot(String name) {
    String png = host.get(session + "/screenshot").json().path("value").asText();
    try {
      Path folder = Project.root().resolve("system-tests/target/screenshots");
      Files.write(Files.createDirectories(folder).resolve(name), Base64.getDecoder().decode(png));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String element(String selector) {
    JsonNode found = post(session + "/element", Map.of("using", "css selector", "value", selector));
    return session + "/element/" + found.elements().next().asText();
  }

  private void devTools(String command, Map<String, ?> parameters) {
    post(session + "/goog/cdp/execute", Map.of("cmd", command, "params", parameters));
  }

  private JsonNode post(String url, Map<String, ?> body) {
    return host.get(url, "--json", MAPPER.valueToTree(body)).json().path("value");
  }
}
