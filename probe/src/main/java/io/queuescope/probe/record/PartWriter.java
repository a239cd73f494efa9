package io.queuescope.probe.record;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Appends blocks to a recording's newest file, and rotates it. A block that cannot be written whole
 * is taken back, so the file stays readable and a later one can follow. For one thread.
 */
final class PartWriter implements Closeable {
  private final RecordingFiles files;
  private final RecordingHeader header;
  private final long runId = ThreadLocalRandom.current().nextLong();
  private @Nullable FileChannel channel;
  private long part;
  private long size;

  PartWriter(RecordingFiles files, RecordingHeader header) {
    this.files = files;
    this.header = header;
  }

  /** Opens the file if need be. An earlier recording in its place takes the next free number. */
  FileChannel open() throws IOException {
    if (channel == null) {
      if (holdsData(files.file())) {
        setEarlierRunAside();
      }
      channel = locked();
      size = 0;
    }
    return channel;
  }

  static boolean holdsData(Path file) throws IOException {
    return Files.isRegularFile(file) && Files.size(file) > 0;
  }

  /**
   * Writes {@code block}; {@code standing} is what is in force before it, for a new part's header.
   */
  void append(byte[] block, Standing standing) throws IOException {
    if (channel != null && size > 0) {
      boolean regular = Files.isRegularFile(files.file());
      if (regular ? Files.size(files.file()) < size : !Files.exists(files.file())) {
        // Someone has moved, emptied or deleted it, as logrotate does.
        endPart();
      } else if (size + block.length > files.rotateBytes() && regular) {
        moveToNextNumber();
        endPart();
        deleteOldestParts();
      }
    }
    FileChannel file = open();
    byte[] start = size == 0 ? start(standing) : new byte[0];
    ByteBuffer bytes =
        ByteBuffer.allocate(start.length + block.length).put(start).put(block).flip();
    try {
      while (bytes.hasRemaining()) {
        file.write(bytes);
      }
    } catch (IOException e) {
      takeBack(file, e);
      throw e;
    }
    size += bytes.limit();
  }

  @Override
  public void close() throws IOException {
    try (FileChannel file = channel) {
      channel = null;
      if (file != null && Files.isRegularFile(files.file())) {
        file.force(false);
      }
    }
  }

  private void endPart() throws IOException {
    part++;
    close();
  }

  private void takeBack(FileChannel file, IOException failure) {
    try {
      file.position(size).truncate(size);
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
  }

  private byte[] start(Standing standing) {
    BlockEncoder first = new BlockEncoder(standing);
    first.header(runId, part, header);
    first.repeatStanding();
    byte[] block = first.framed();
    return ByteBuffer.allocate(Format.MAGIC.length + Short.BYTES + block.length)
        .put(Format.MAGIC)
        .putShort((short) Format.VERSION)
        .put(block)
        .array();
  }

  private void setEarlierRunAside() throws IOException {
    if (!isRecording(files.file())) {
      throw new IOException("the file exists and is not a recording");
    }
    locked().close();
    moveToNextNumber();
    deleteOldestParts();
  }

  /** Of this run and earlier ones. What is compressed, linked or no recording is somebody's own. */
  private void deleteOldestParts() throws IOException {
    if (files.keep() == 0) {
      return;
    }
    NavigableMap<Long, Path> parts = new TreeMap<>();
    for (Map.Entry<Path, Long> found : RecordingFiles.numbered(files.file()).entrySet()) {
      Path file = found.getKey();
      if (file.equals(numbered(found.getValue()))
          && Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
          && Files.isReadable(file)
          && isRecording(file)) {
        parts.put(found.getValue(), file);
      }
    }
    while (parts.size() >= files.keep()) {
      Files.deleteIfExists(parts.pollFirstEntry().getValue());
    }
  }

  private static boolean isRecording(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return Recording.recognises(in.readNBytes(Format.MAGIC.length));
    }
  }

  private Path numbered(long number) {
    return files.file().resolveSibling(files.file().getFileName() + "." + number);
  }

  private void moveToNextNumber() throws IOException {
    long highest = RecordingFiles.numbered(files.file()).values().stream().reduce(0L, Math::max);
    Files.move(files.file(), numbered(highest + 1));
  }

  private FileChannel locked() throws IOException {
    FileChannel file =
        FileChannel.open(files.file(), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (!tryLock(file)) {
      file.close();
      throw new IOException("another recording is being written to it");
    }
    return file;
  }

  private static boolean tryLock(FileChannel file) {
    try {
      // Past any real size, so that where locks are binding a replay can still read the file.
      return file.tryLock(Long.MAX_VALUE - 1, 1, false) != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    } catch (IOException fileSystemWithoutLocks) {
      return true;
    }
  }
}
