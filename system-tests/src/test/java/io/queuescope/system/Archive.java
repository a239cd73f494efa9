package io.queuescope.system;

import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The release archive that {@code mvn package} made. Any user can run it, unlike a source tree. */
final class Archive {
  /** Put before a command, to run it as a user without privileges or a home. */
  static final List<String> AS_NOBODY =
      List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", "--pdeathsig=KILL");

  private Archive() {}

  /** Unpacks it into a new folder of the lab, which then holds the launcher. */
  static Path unpack(Lab lab, String folderName) throws IOException {
    Path folder = Files.createDirectory(lab.folder().resolve(folderName));
    lab.machine().run("tar", "-xzf", newest(), "-C", folder, "--strip-components=1");
    return folder;
  }

  private static Path newest() throws IOException {
    try (Stream<Path> files = Files.list(Project.root().resolve("target"))) {
      return files
          .filter(file -> file.toString().endsWith(".tar.gz"))
          .max(Comparator.comparing(file -> file.toFile().lastModified()))
          .orElseThrow(() -> new AssertionError("no archive: run mvn package first"));
    }
  }
}
