package io.queuescope.agent.input;

import io.queuescope.probe.input.InputException;
import org.jspecify.annotations.Nullable;

/**
 * Where a value stands. The keys that lead to it are joined only for a refusal, since a copy of
 * them for each value could take far more memory than the file.
 *
 * @param line from 1
 * @param step what this place adds to its parent's keys
 */
record Place(String file, int line, @Nullable Place parent, String step, boolean substituted) {
  static Place root(String file, int line) {
    return new Place(file, line, null, "", false);
  }

  Place child(String key, int childLine) {
    return new Place(file, childLine, this, key, substituted);
  }

  Place substitutedBy(String origin) {
    return new Place(file, line, parent, step + " = " + origin, true);
  }

  InputException error(String cause) {
    String keys = keys();
    return new InputException(
        file + ":" + line + ": " + (keys.isEmpty() ? "" : keys + ": ") + cause);
  }

  private String keys() {
    String above = parent == null ? "" : parent.keys();
    return above.isEmpty() ? step : above + "." + step;
  }
}
