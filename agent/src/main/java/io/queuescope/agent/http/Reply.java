package io.queuescope.agent.http;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/** The answer to one request. */
sealed interface Reply {
  String JSON = "application/json";

  /** An answer that is at hand. */
  @SuppressWarnings("ArrayRecordComponent") // Written out once, and never compared.
  record Whole(HttpResponseStatus status, String contentType, byte[] body) implements Reply {}

  /** An answer that takes work, and is sent while it is made. */
  record Streamed(String contentType, Body body) implements Reply {}

  interface Body {
    void writeTo(OutputStream out) throws IOException;
  }

  static Whole text(HttpResponseStatus status, String line) {
    return new Whole(
        status, "text/plain; charset=utf-8", (line + "\n").getBytes(StandardCharsets.UTF_8));
  }
}
