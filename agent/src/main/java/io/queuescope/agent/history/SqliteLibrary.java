package io.queuescope.agent.history;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.sqlite.SQLiteJDBCLoader;

/**
 * Loads SQLite's native code. The driver unpacks it into a file that it removes only on an orderly
 * exit, so an agent that is killed again and again would fill the disk with copies.
 */
final class SqliteLibrary {
  private static final String FOLDER_PROPERTY = "org.sqlite.tmpdir";

  private static boolean loaded;

  private SqliteLibrary() {}

  /** Unpacks the code into the first of the folders that can run it, and removes it at once. */
  static synchronized void load(List<Path> folders) throws SQLException {
    for (Path folder : folders) {
      loaded = loaded || loadFrom(folder);
    }
    if (!loaded) {
      throw new SQLException(
          "SQLite's code cannot be unpacked and run in "
              + folders
              + "; name another folder with QUEUESCOPE_JAVA_OPTS=-Djava.io.tmpdir=FOLDER");
    }
  }

  private static boolean loadFrom(Path parent) {
    File folder;
    try {
      folder = Files.createTempDirectory(parent, "queuescope-sqlite").toFile();
    } catch (IOException notWritable) {
      return false;
    }
    try {
      System.setProperty(FOLDER_PROPERTY, folder.toString());
      return SQLiteJDBCLoader.initialize();
    } catch (Exception | UnsatisfiedLinkError notExecutable) {
      return false;
    } finally {
      System.clearProperty(FOLDER_PROPERTY);
      for (File file : Objects.requireNonNullElse(folder.listFiles(), new File[0])) {
        file.delete();
      }
      folder.delete();
    }
  }
}
