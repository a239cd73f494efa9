package io.queuescope.probe.record;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Passes a path's outcomes on, and records them. The feeding thread neither waits nor allocates;
 * one background thread writes for all recorders. What a full or slow disk cannot take is counted
 * and left out, and the recording goes on when it can.
 */
public final class Recorder implements OutcomeSink, AutoCloseable {
  private static final long FLUSH_MS = 250;
  private static final long CLOSE_SECONDS = 5;
  private static final int BLOCK_BYTES = 32 * 1024;

  /** Two entries a probe, for the 8 s that a timeout's burst and a slow disk may take together. */
  private static final int ENTRIES_PER_PROBE_RATE = 16;

  private static final int LEAST_ENTRIES = 2048;
  private static final int MOST_ENTRIES = 1 << 19;
  private static final ScheduledExecutorService WRITER =
      new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory("recorder", true));

  private final RecordingFiles files;
  private final PartWriter parts;
  private final EntryRing ring;
  private final OutcomeSink next;
  private final Consumer<String> warn;
  private volatile @Nullable Future<?> flushing;
  private Standing standing = Standing.NONE;
  private long droppedOnRecord;
  private final AtomicLong unwritten = new AtomicLong();
  private volatile boolean failing;

  Recorder(
      RecordingFiles files,
      RecordingHeader header,
      double probesPerSecond,
      OutcomeSink next,
      Consumer<String> warn) {
    this.files = files;
    parts = new PartWriter(files, header);
    this.next = next;
    this.warn = warn;
    ring = new EntryRing(entriesFor(probesPerSecond));
  }

  private static int entriesFor(double probesPerSecond) {
    double wanted = ENTRIES_PER_PROBE_RATE * probesPerSecond;
    return (int) Math.min(MOST_ENTRIES, Math.max(LEAST_ENTRIES, wanted));
  }

  /**
   * Starts a recording in a new or empty file.
   *
   * @param probesPerSecond sizes the buffer between the two threads
   * @param warn takes a line, on the writing thread, when writing stops or resumes
   * @throws InputException if the file has contents or cannot be created
   */
  public static Recorder create(
      RecordingFiles files,
      RecordingHeader header,
      double probesPerSecond,
      OutcomeSink next,
      Consumer<String> warn) {
    Recorder recorder = new Recorder(files, header, probesPerSecond, next, warn);
    try {
      if (PartWriter.holdsData(files.file())) {
        throw new IOException(
            "the file exists, and a recording never overwrites: choose another name");
      }
      recorder.parts.open();
    } catch (IOException e) {
      throw InputException.ofFile(files.file(), e);
    }
    return recorder.started();
  }

  /**
   * As {@link #create}, for a service that restarts: an earlier recording is moved aside, and a
   * file that cannot be opened is a warning and is tried again.
   */
  public static Recorder resume(
      RecordingFiles files,
      RecordingHeader header,
      double probesPerSecond,
      OutcomeSink next,
      Consumer<String> warn) {
    return new Recorder(files, header, probesPerSecond, next, warn).started();
  }

  @Override
  public void onOutcome(ProbeOutcome outcome) {
    ring.onOutcome(outcome);
    next.onOutcome(outcome);
  }

  @Override
  public void onEvent(PathEvent event, long timeNs) {
    ring.onEvent(event, timeNs);
    next.onEvent(event, timeNs);
  }

  @Override
  public void onSource(PathSource changed) {
    ring.onSource(changed);
    next.onSource(changed);
  }

  @Override
  public void onRemarks(Remarks remarks) {
    ring.onRemarks(remarks);
    next.onRemarks(remarks);
  }

  /** Makes room for a higher rate. Call it before raising the rate, from any thread. */
  public void expect(double probesPerSecond) {
    ring.growTo(entriesFor(probesPerSecond));
  }

  /** False from a failed write until the next that succeeds. */
  public boolean active() {
    return !failing;
  }

  /** Outcomes and events that were not recorded. */
  public long dropped() {
    return unwritten.get() + ring.overflows();
  }

  /** Writes what is left and closes the file, in the background. Call it once feeding has ended. */
  public CompletableFuture<Void> finish() {
    if (flushing != null) {
      flushing.cancel(false);
    }
    return CompletableFuture.runAsync(this::flushAndClose, WRITER);
  }

  /** Finishes, and waits up to 5 s for the disk. */
  @Override
  public void close() {
    finish().completeOnTimeout(null, CLOSE_SECONDS, TimeUnit.SECONDS).join();
  }

  private Recorder started() {
    flushing = WRITER.scheduleWithFixedDelay(this::flush, 0, FLUSH_MS, TimeUnit.MILLISECONDS);
    return this;
  }

  /** Writes what the ring holds. Until a file is open, entries wait there. */
  void flush() {
    try {
      parts.open();
      boolean more = true;
      while (more) {
        more = writeBlock();
      }
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      // Whatever left this method would cancel every later flush, and nobody would be told.
      failed(e);
    }
  }

  /** Returns whether the block was full. */
  private boolean writeBlock() throws IOException {
    Standing before = standing;
    BlockEncoder block = new BlockEncoder(before);
    long dropped = dropped();
    if (dropped > droppedOnRecord) {
      block.gap(dropped - droppedOnRecord);
      block.repeatStanding();
    }
    long fullBytes = Math.min(BLOCK_BYTES, files.rotateBytes() / 4);
    int entries = 0;
    boolean written = false;
    try {
      while ((entries == 0 || block.size() < fullBytes) && ring.hasEntry()) {
        entries++;
        ring.take(block);
      }
      if (block.size() == 0) {
        return false;
      }
      parts.append(block.framed(), before);
      written = true;
    } finally {
      standing = block.standing();
      unwritten.addAndGet(written ? 0 : entries);
    }
    droppedOnRecord = dropped;
    if (failing) {
      failing = false;
      tell(files.file() + ": recording again");
    }
    return entries > 0 && block.size() >= fullBytes;
  }

  private void flushAndClose() {
    flush();
    try {
      parts.close();
    } catch (IOException | RuntimeException e) {
      failed(e);
    }
  }

  private void failed(Throwable cause) {
    if (!failing) {
      failing = true;
      String what =
          cause instanceof IOException io
              ? InputException.ofFile(files.file(), io).getMessage()
              : files.file() + ": " + cause;
      tell(what + "; probing goes on, and recording resumes when it can");
    }
  }

  private void tell(String line) {
    try {
      warn.accept(line);
    } catch (RuntimeException brokenLog) {
      // There is nowhere else to say it, and active() still tells.
    }
  }
}
