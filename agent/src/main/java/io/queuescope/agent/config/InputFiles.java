package io.queuescope.agent.config;

import io.queuescope.agent.input.Node;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.stamp.StampKey;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.PatternSyntaxException;

/**
 * The files behind one reading of the configuration, and how each looked just before it was read.
 * Looking again works on any file system, and through the links that Kubernetes swaps.
 */
public final class InputFiles {
  private static final int MOST_SMALL_FILE_BYTES = 1_000_000;

  private final Path config;
  private final Map<Path, Supplier<Object>> looks = new HashMap<>();
  private final Map<Path, Object> asRead = new HashMap<>();

  private final Map<Path, StampKey> keys = new HashMap<>();

  public InputFiles(Path config) {
    this.config = config;
    watch(config, () -> stamp(config));
  }

  /** Equal to {@link #asRead} until a file changes, comes or goes. */
  public Map<Path, Object> now() {
    Map<Path, Object> now = new HashMap<>();
    looks.forEach((file, look) -> now.put(file, look.get()));
    return now;
  }

  public Map<Path, Object> asRead() {
    return Collections.unmodifiableMap(asRead);
  }

  Path config() {
    return config;
  }

  /** The file that {@code name} names, seen from the configuration's folder. */
  Path locate(Node name) {
    try {
      if (name.text().isBlank()) {
        throw name.error("the file name is empty");
      }
      return config.resolveSibling(name.text());
    } catch (InvalidPathException e) {
      throw name.error("not a file name: " + e.getReason());
    }
  }

  /** As {@link #locate}, for a file that is about to be read. */
  Path input(Node name) {
    Path file = locate(name);
    watch(file, () -> stamp(file));
    return file;
  }

  /** Reads each key once, however many targets share it. */
  StampKey key(Node name) {
    return keys.computeIfAbsent(input(name), file -> Values.at(name, () -> StampKey.read(file)));
  }

  byte[] bytes(Node name) {
    Path file = input(name);
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MOST_SMALL_FILE_BYTES + 1);
      if (bytes.length > MOST_SMALL_FILE_BYTES) {
        throw new IOException("larger than the limit of " + MOST_SMALL_FILE_BYTES + " bytes");
      }
      return bytes;
    } catch (IOException e) {
      throw name.error(String.valueOf(InputException.ofFile(file, e).getMessage()));
    }
  }

  /** The files that match a name whose last step may have wildcards, in order of name. */
  List<Path> matching(Node name) {
    Path pattern = locate(name);
    watch(pattern, () -> stamps(pattern));
    try {
      return list(pattern);
    } catch (IOException e) {
      throw name.error(String.valueOf(InputException.ofFile(pattern, e).getMessage()));
    }
  }

  private void watch(Path file, Supplier<Object> look) {
    if (looks.putIfAbsent(file, look) == null) {
      asRead.put(file, look.get());
    }
  }

  private static List<Path> list(Path pattern) throws IOException {
    List<Path> files = new ArrayList<>();
    String glob = String.valueOf(pattern.getFileName());
    try (DirectoryStream<Path> folder =
        Files.newDirectoryStream(pattern.resolveSibling(""), glob)) {
      for (Path file : folder) {
        // As in a shell: editors and atomic writers keep their drafts in hidden files.
        if (Files.isRegularFile(file)
            && (glob.startsWith(".") || !file.getFileName().toString().startsWith("."))) {
          files.add(file);
        }
      }
    } catch (NoSuchFileException noFolderYet) {
      return List.of();
    } catch (PatternSyntaxException e) {
      throw new IOException(e.getDescription(), e);
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    Collections.sort(files);
    return files;
  }

  private static Object stamps(Path pattern) {
    try {
      return list(pattern).stream().map(file -> List.of(file, stamp(file))).toList();
    } catch (IOException e) {
      return e.toString();
    }
  }

  private static Object stamp(Path file) {
    try {
      BasicFileAttributes seen = Files.readAttributes(file, BasicFileAttributes.class);
      // A pipe's times change as it is read, and it cannot be read again.
      return seen.isRegularFile()
          ? Arrays.asList(
              seen.lastModifiedTime(), seen.size(), seen.fileKey(), Files.isReadable(file))
          : "not a regular file";
    } catch (IOException e) {
      return e.toString();
    }
  }
}
