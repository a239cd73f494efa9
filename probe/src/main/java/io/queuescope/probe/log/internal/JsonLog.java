package io.queuescope.probe.log.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.passive.internal.PathSinks;
import java.io.IOException;
import java.io.Reader;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Walks a JSON log without holding it, and hands its parts to the reader of its kind. */
final class JsonLog {
  private static final int MOST_DEPTH = 64;
  private static final int LONGEST_TEXT = 1 << 20;

  /** Of one object, this many values are kept, with names and texts up to this length. */
  private static final int MOST_FIELDS = 4096;

  private static final int LONGEST_FIELD = 256;

  /** Loading Jackson takes longer than reading a small trace, so this is apart from it. */
  private static final Pattern OBJECT = Pattern.compile("\\s*+\\{\\s*+[\"}]");

  /** What a reader does with one member of an object, or one item of a list. */
  interface Member {
    void read(String key) throws IOException;
  }

  private final String name;
  private final JsonParser parser;

  private JsonLog(String name, JsonParser parser) {
    this.name = name;
    this.parser = parser;
  }

  static boolean recognises(String head) {
    return OBJECT.matcher(head).lookingAt();
  }

  static void read(String name, Reader in, PathSinks sinks) throws IOException {
    JsonFactory factory =
        JsonFactory.builder()
            // Python writes NaN.
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(
                StreamReadConstraints.builder()
                    .maxNestingDepth(MOST_DEPTH)
                    .maxStringLength(LONGEST_TEXT)
                    .build())
            .build();
    try (JsonParser parser = factory.createParser(in)) {
      JsonLog json = new JsonLog(name, parser);
      try {
        json.readDocument(sinks);
      } catch (JsonProcessingException e) {
        throw json.refusal(
            "the JSON is damaged or cut off: "
                + e.getOriginalMessage().split("[\\n\\r]| \\(", 2)[0]);
      }
    }
  }

  /**
   * Calls {@code member} at each value of the object or list in hand. What it leaves is skipped.
   */
  void forEach(Member member) throws IOException {
    if (!parser.currentToken().isStructStart()) {
      return;
    }
    for (JsonToken token = parser.nextToken(); !token.isStructEnd(); token = parser.nextToken()) {
      if (token != JsonToken.FIELD_NAME) {
        String key = parser.currentName();
        member.read(key == null ? "" : key);
        parser.skipChildren();
      }
    }
  }

  /** The plain values of the object in hand, by their dotted paths. */
  Fields fields() throws IOException {
    Map<String, String> values = new HashMap<>();
    collect("", values);
    return new Fields(values, this);
  }

  InputException refusal(String why) {
    return new InputException(name + ":" + parser.currentLocation().getLineNr() + ": " + why);
  }

  private void readDocument(PathSinks sinks) throws IOException {
    IrttLog irtt = new IrttLog(this, sinks);
    FlentLog flent = new FlentLog(this, sinks);
    parser.nextToken();
    forEach(
        key -> {
          irtt.read(key);
          flent.read(key);
        });
    if (parser.nextToken() != null) {
      throw refusal("a second document follows the first; replay each by itself");
    }
    if (irtt.found()) {
      irtt.finish();
    } else if (flent.found()) {
      flent.finish();
    } else {
      throw new InputException(
          name + " is JSON, but has neither irtt's 'round_trips' nor flent's 'raw_values'");
    }
  }

  private void collect(String path, Map<String, String> values) throws IOException {
    JsonToken token = parser.currentToken();
    if (path.length() > LONGEST_FIELD || values.size() == MOST_FIELDS) {
      parser.skipChildren();
    } else if (token.isStructStart()) {
      forEach(key -> collect(path.isEmpty() ? key : path + "." + key, values));
    } else if (token != JsonToken.VALUE_NULL && parser.getTextLength() <= LONGEST_FIELD) {
      values.put(path, parser.getText());
    }
  }
}
