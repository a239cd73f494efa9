package io.queuescope.testbed;

import java.nio.file.Files;
import java.nio.file.Path;

/** The source tree under test. */
public final class Project {
  private Project() {}

  /** The nearest folder, from the working directory up, that holds the launcher. */
  public static Path root() {
    for (Path folder = Path.of("").toAbsolutePath(); folder != null; folder = folder.getParent()) {
      if (Files.isRegularFile(folder.resolve("queuescope"))
          && Files.isDirectory(folder.resolve("system-tests"))) {
        return folder;
      }
    }
    throw new IllegalStateException("run this inside Queuescope's source tree");
  }

  /** The program to test: the {@code QUEUESCOPE} variable, or else the tree's own launcher. */
  public static Path launcher() {
    String chosen = System.getenv("QUEUESCOPE");
    return chosen == null ? root().resolve("queuescope") : Path.of(chosen).toAbsolutePath();
  }
}
