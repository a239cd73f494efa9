package io.queuescope.agent.model.measured;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.queuescope.agent.input.Spelling;
import io.queuescope.agent.output.Json;
import io.queuescope.agent.replay.PathRank;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.input.TextEncoding;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes measurements from a report, one path at a time, keeping only the path that is wanted. */
public final class ReportFile {
  private static final long MOST_BYTES = 256_000_000;
  private static final int MOST_DEPTH = 32;
  private static final int MOST_TOKENS_IN_A_PART = 1_000_000;
  private static final int MOST_PATHS = 100_000;
  private static final int MOST_LEADING_BLANKS = 1024;
  private static final ObjectMapper MAPPER =
      new ObjectMapper(
          JsonFactory.builder()
              .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
              .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxDocumentLength(MOST_BYTES)
                      .maxNestingDepth(MOST_DEPTH)
                      .maxStringLength(100_000)
                      .build())
              .build());

  private final Path file;
  private final @Nullable String wanted;
  private final List<String> names = new ArrayList<>();
  private JsonNode path = MissingNode.getInstance();
  private JsonNode capture = MissingNode.getInstance();

  private ReportFile(Path file, @Nullable String wanted) {
    this.file = file;
    this.wanted = wanted;
  }

  /**
   * Reads a report in JSON, or the report that {@code replay} makes of any other file. {@code -} is
   * standard input.
   *
   * @param pathName may be null if there is at most one path, or no path's figure is used
   */
  public static Measurements read(
      Path file, @Nullable String pathName, Function<Path, Object> replay) {
    ReportFile report = new ReportFile(file, pathName);
    try {
      if (!report.readIfJson()) {
        if (report.piped()) {
          throw report.refusal("a pipe must carry a JSON report: pass it through replay --json");
        }
        report.read(MAPPER.createParser(Json.compact(replay.apply(file))));
      }
    } catch (StreamConstraintsException e) {
      throw report.refusal("past the limit of 256 MB, 32 levels, or 100 kB in one text");
    } catch (JsonProcessingException e) {
      JsonLocation place = e.getLocation();
      throw new InputException(
          file
              + (place == null ? "" : ":" + place.getLineNr())
              + ": not valid JSON: "
              + e.getOriginalMessage().replaceFirst("(?s)( \\(start marker|: enable `).*", ""));
    } catch (IOException e) {
      throw InputException.ofFile(file, e);
    }
    return report.measurements();
  }

  private boolean piped() {
    return isStandardInput()
        || (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file));
  }

  private boolean isStandardInput() {
    return file.toString().equals("-");
  }

  /** A channel's stream seeks when asked what is available, which a pipe refuses. */
  private InputStream open() throws IOException {
    if (isStandardInput()) {
      return System.in;
    }
    return piped() ? new FileInputStream(file.toFile()) : Files.newInputStream(file);
  }

  private boolean readIfJson() throws IOException {
    try (InputStream bytes = open();
        Reader text = new BufferedReader(TextEncoding.open(bytes))) {
      text.mark(MOST_LEADING_BLANKS + 1);
      int first = text.read();
      for (int i = 1; i < MOST_LEADING_BLANKS && Character.isWhitespace(first); i++) {
        first = text.read();
      }
      if (first != '{' && !file.toString().toLowerCase(Locale.ROOT).endsWith(".json")) {
        return false;
      }
      text.reset();
      read(MAPPER.createParser(text));
      return true;
    }
  }

  private void read(JsonParser parser) throws IOException {
    boolean isReport = false;
    boolean isObject = parser.nextToken() == JsonToken.START_OBJECT;
    while (isObject && parser.nextToken() == JsonToken.FIELD_NAME) {
      String key = parser.currentName();
      JsonToken value = parser.nextToken();
      if (key.equals("paths") && value == JsonToken.START_ARRAY) {
        isReport = true;
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          consider(part(parser));
        }
      } else if (key.equals(FigureNames.CAPTURE)) {
        isReport = true;
        capture = part(parser);
      } else {
        parser.skipChildren();
      }
    }
    if (!isReport) {
      throw refusal("not a report: it has neither 'paths' nor 'capture'");
    }
    if (parser.nextToken() != null) {
      throw refusal("more follows the report: keep one report in a file");
    }
  }

  /** The value that starts at the parser's token, refused before it can fill the heap. */
  private JsonNode part(JsonParser parser) throws IOException {
    return MAPPER.readTree(
        new JsonParserDelegate(parser) {
          private int tokens;

          @Override
          public JsonToken nextToken() throws IOException {
            if (++tokens > MOST_TOKENS_IN_A_PART) {
              throw refusal("a path or the capture is past the limit of 1,000,000 keys and values");
            }
            return super.nextToken();
          }
        });
  }

  private void consider(JsonNode candidate) {
    String name = candidate.path("name").asText("");
    if (names.size() == MOST_PATHS) {
      throw refusal("past the limit of " + MOST_PATHS + " paths");
    }
    names.add(name);
    if (wanted == null) {
      // A capture lists its transfers and pings last, and they make no choice harder.
      JsonNode source = candidate.path("source");
      if (names.size() == 1) {
        path = candidate;
      } else if (!PathRank.incidental(
          source.path("protocol").asText(), source.path("timestamps").asText())) {
        path = MissingNode.getInstance();
      }
    } else if (name.equals(wanted)) {
      if (!path.isMissingNode()) {
        throw refusal("two paths are named '" + name + "'");
      }
      path = candidate;
    }
  }

  private Measurements measurements() {
    if (wanted != null && path.isMissingNode()) {
      throw refusal(
          "no path is named '"
              + wanted
              + "'; "
              + (names.isEmpty() ? "it has no probed path" : Spelling.advice(wanted, names)));
    }
    String whyNoPath =
        names.size() < 2
            ? file + " has no probed path"
            : file + " has " + names.size() + " paths: choose with --path; " + listOfNames();
    return new Measurements(path, capture, whyNoPath, file + " has no capture's traffic profile");
  }

  private String listOfNames() {
    int shown = Math.min(names.size(), 8);
    return String.join(", ", names.subList(0, shown)) + (shown < names.size() ? ", ..." : "");
  }

  private InputException refusal(String cause) {
    return new InputException(file + ": " + cause);
  }
}
