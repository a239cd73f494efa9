package io.queuescope.probe.record;

import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a recording goes. {@code file} is always the newest part; full ones move to {@code file.1},
 * {@code file.2} and so on, and keep their number.
 *
 * @param rotateBytes the size of a full part
 * @param keep the most parts to keep, the newest and those of earlier runs included; 0 keeps all
 */
public record RecordingFiles(Path file, long rotateBytes, int keep) {
  public static final long DEFAULT_ROTATE_BYTES = 100_000_000;
  private static final long LEAST_ROTATE_BYTES = 4000;

  public RecordingFiles {
    if (rotateBytes < LEAST_ROTATE_BYTES) {
      throw new InputException("a recording's parts must be at least " + LEAST_ROTATE_BYTES + "B");
    }
    if (keep < 0) {
      throw new InputException("the number of parts to keep must not be negative");
    }
  }

  /** Parts of the default size, all kept. */
  public RecordingFiles(Path file) {
    this(file, DEFAULT_ROTATE_BYTES, 0);
  }

  /** The files in a folder that are named as parts of {@code base}, which itself is number 0. */
  static Map<Path, Long> numbered(Path base) throws IOException {
    Pattern part =
        Pattern.compile(
            Pattern.quote(String.valueOf(base.getFileName())) + "(?:\\.(\\d{1,15}))?(?:\\.gz)?");
    Map<Path, Long> found = new HashMap<>();
    try (DirectoryStream<Path> folder =
        Files.newDirectoryStream(base.toAbsolutePath().getParent())) {
      for (Path file : folder) {
        Matcher name = part.matcher(file.getFileName().toString());
        if (name.matches()) {
          found.put(
              base.resolveSibling(file.getFileName()),
              name.group(1) == null ? 0 : Long.parseLong(name.group(1)));
        }
      }
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    return found;
  }
}
