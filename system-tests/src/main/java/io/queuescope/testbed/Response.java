package io.queuescope.testbed;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;

/**
 * An HTTP answer.
 *
 * @param status 0 when no server answered; the body then says why
 */
public record Response(int status, String body) {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  public boolean ok() {
    return status == 200;
  }

  /** The body of a successful answer, parsed. */
  public JsonNode json() {
    if (!ok()) {
      throw new AssertionError("HTTP status " + status + ": " + body);
    }
    return parse(body);
  }

  static JsonNode parse(String json) {
    try {
      return MAPPER.readTree(json);
    } catch (JsonProcessingException e) {
      throw new AssertionError("not JSON: " + json, e);
    }
  }
}
