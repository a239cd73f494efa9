package io.queuescope.agent.output;

import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Keeps {@code --openmetrics} from replacing anything but an earlier file of its kind. */
public final class OpenMetricsTarget {
  private OpenMetricsTarget() {}

  /** Refuses a file that is read-only or holds something else, as when a name was left out. */
  public static void check(Path file) {
    if (!Files.isRegularFile(file)) {
      return;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String start = new String(in.readNBytes(32), StandardCharsets.ISO_8859_1);
      if (!start.isEmpty() && !start.startsWith("# TYPE queuescope_") && !start.equals("# EOF\n")) {
        throw new InputException(
            file + ": the file exists and holds something other than metrics: choose another name");
      }
      if (!Files.isWritable(file)) {
        throw new AccessDeniedException(file.toString());
      }
    } catch (IOException e) {
      throw InputException.ofFile(file, e);
    }
  }
}
