package io.queuescope.agent.history;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** The folder that outlasts the agent, held under a lock that ends with the process. */
final class StateDir {
  private static final String DATABASE = "history.db";

  private final Path folder;
  private final FileChannel lock;

  private StateDir(Path folder, FileChannel lock) {
    this.folder = folder;
    this.lock = lock;
  }

  /**
   * Makes the folder if need be, and locks it.
   *
   * @throws IllegalStateException if another agent has it
   */
  static StateDir claim(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    FileChannel lock =
        FileChannel.open(
            folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    boolean held = false;
    try {
      held = lock.tryLock() != null;
    } catch (OverlappingFileLockException inThisProcess) {
      // Refused below, like another process's.
    } finally {
      if (!held) {
        lock.close();
      }
    }
    if (!held) {
      throw new IllegalStateException(
          "state_dir " + folder + " is in use by another agent: give each a folder of its own");
    }
    return new StateDir(folder, lock);
  }

  Path database() {
    return folder.resolve(DATABASE);
  }

  /** Renames the database, and its log with it, to a name that is free. Returns that name. */
  Path setDatabaseAside() throws IOException {
    int number = 1;
    while (Files.exists(folder.resolve(asideName(number)))) {
      number++;
    }
    for (String ending : List.of("", "-wal")) {
      if (Files.exists(folder.resolve(DATABASE + ending))) {
        Files.move(folder.resolve(DATABASE + ending), folder.resolve(asideName(number) + ending));
      }
    }
    return folder.resolve(asideName(number));
  }

  void release() {
    try {
      lock.close();
    } catch (IOException e) {
      // The lock goes with the process.
    }
  }

  private static String asideName(int number) {
    return "history.damaged-" + number + ".db";
  }
}
