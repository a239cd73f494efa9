package io.queuescope.agent.output;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Writes plain records, lists and maps just as the {@link Mapper} would, and leaves all else to it.
 * A report is plain throughout, so a command that prints one never starts the mapper, which takes
 * as much CPU as the replay of 300,000 packets.
 */
final class RecordWriter {
  private record Property(String key, Method accessor) {}

  /** Empty for a class that is not a plain record. */
  private static final ClassValue<Optional<List<Property>>> PROPERTIES =
      new ClassValue<>() {
        @Override
        protected Optional<List<Property>> computeValue(Class<?> type) {
          return isPlainRecord(type) ? Optional.of(propertiesOf(type)) : Optional.empty();
        }
      };

  private final JsonGenerator json;

  RecordWriter(JsonGenerator json) {
    this.json = json;
  }

  void write(@Nullable Object value) throws IOException {
    if (value == null) {
      json.writeNull();
    } else if (value instanceof Double number) {
      json.writeNumber(number);
    } else if (value instanceof Long || value instanceof Integer) {
      json.writeNumber(((Number) value).longValue());
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof String || value instanceof Enum<?>) {
      json.writeString(value.toString());
    } else if (value instanceof List<?> list) {
      writeList(list);
    } else if (value instanceof Map<?, ?> map) {
      writeMap(map);
    } else {
      writeOther(value);
    }
  }

  private void writeList(List<?> list) throws IOException {
    json.writeStartArray();
    for (Object element : list) {
      write(element);
    }
    json.writeEndArray();
  }

  private void writeMap(Map<?, ?> map) throws IOException {
    json.writeStartObject();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      writeUnlessNull(entry.getKey().toString(), entry.getValue());
    }
    json.writeEndObject();
  }

  private void writeOther(Object value) throws IOException {
    Optional<List<Property>> properties = PROPERTIES.get(value.getClass());
    if (properties.isEmpty()) {
      Mapper.INSTANCE.writeValue(json, value);
      return;
    }
    json.writeStartObject();
    for (Property property : properties.get()) {
      writeUnlessNull(property.key, read(property.accessor, value));
    }
    json.writeEndObject();
  }

  private void writeUnlessNull(String key, @Nullable Object value) throws IOException {
    if (value != null) {
      json.writeFieldName(key);
      write(value);
    }
  }

  private static @Nullable Object read(Method accessor, Object record) {
    try {
      return accessor.invoke(record);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot read " + accessor, e);
    }
  }

  /** Annotations and getters would tell the mapper to write something other than the components. */
  private static boolean isPlainRecord(Class<?> type) {
    if (!type.isRecord() || type.getAnnotations().length > 0) {
      return false;
    }
    for (Method method : type.getDeclaredMethods()) {
      String name = method.getName();
      if (method.getAnnotations().length > 0 || name.startsWith("get") || name.startsWith("is")) {
        return false;
      }
    }
    return true;
  }

  private static List<Property> propertiesOf(Class<?> type) {
    List<Property> properties = new ArrayList<>();
    for (RecordComponent component : type.getRecordComponents()) {
      Method accessor = component.getAccessor();
      accessor.setAccessible(true);
      properties.add(new Property(snakeCase(component.getName()), accessor));
    }
    return properties;
  }

  /** Capitals in a row make one word. */
  private static String snakeCase(String name) {
    StringBuilder key = new StringBuilder();
    boolean afterCapital = true;
    for (int at = 0; at < name.length(); at++) {
      char letter = name.charAt(at);
      boolean capital = Character.isUpperCase(letter);
      key.append(capital && !afterCapital ? "_" : "").append(Character.toLowerCase(letter));
      afterCapital = capital;
    }
    return key.toString();
  }
}
