package io.queuescope.agent.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;

/** Writes records, maps and lists as JSON: components in snake case, and nulls left out. */
public final class Json {
  private static final JsonFactory FACTORY = new JsonFactory();

  private Json() {}

  public static String pretty(Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text)) {
      new RecordWriter(json.useDefaultPrettyPrinter()).write(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  public static byte[] compact(Object value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = FACTORY.createGenerator(bytes)) {
      new RecordWriter(json).write(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Writes as it goes, and leaves the stream open. */
  public static void write(Object value, OutputStream out) throws IOException {
    Mapper.INSTANCE.writeValue(out, value);
  }

  /** Closing it leaves the stream open. */
  public static JsonGenerator generator(OutputStream out) throws IOException {
    return Mapper.INSTANCE.createGenerator(out);
  }

  public static JsonNode tree(Object value) {
    return Mapper.INSTANCE.valueToTree(value);
  }
}
