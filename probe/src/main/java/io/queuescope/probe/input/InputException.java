package io.queuescope.probe.input;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Bad usage or input. The message is one line that names the cause and the file, line or key. */
public final class InputException extends RuntimeException {
  private static final int KEPT_AT_EACH_END = 500;

  /** A message that quotes a huge value loses its middle. */
  public InputException(String message) {
    super(
        message.length() <= 2 * KEPT_AT_EACH_END
            ? message
            : message.substring(0, KEPT_AT_EACH_END)
                + "..."
                + message.substring(message.length() - KEPT_AT_EACH_END));
  }

  /** For a file that could not be opened, read or created. */
  public static InputException ofFile(Object file, IOException cause) {
    String why = cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      why = "no such file or directory";
    } else if (cause instanceof AccessDeniedException) {
      why = "permission denied";
    } else if (cause instanceof FileSystemException failure && failure.getReason() != null) {
      why = failure.getReason();
    }
    InputException refusal =
        new InputException(
            file.toString().isEmpty() ? "a file's name is empty" : file + ": " + why);
    refusal.initCause(cause);
    return refusal;
  }
}
