package io.queuescope.probe.record;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** One recorded run of one path, ready to replay. Bad input is an {@link InputException}. */
public final class Recording implements AutoCloseable {
  private final PartReader named;
  private final NavigableMap<Long, Path> otherParts = new TreeMap<>();
  private final List<String> warnings = new ArrayList<>();

  private Recording(PartReader named) {
    this.named = named;
  }

  /** Whether a file that starts with these bytes, at least eight, is a recording. */
  public static boolean recognises(byte[] head) {
    int length = Format.MAGIC.length;
    return head.length >= length && Arrays.equals(head, 0, length, Format.MAGIC, 0, length);
  }

  /** The run that {@code file} belongs to, with those of its rotated parts that lie beside it. */
  public static Recording open(Path file) {
    try {
      Recording recording = new Recording(PartReader.open(file));
      recording.findOtherParts(file);
      return recording;
    } catch (IOException e) {
      throw InputException.ofFile(file, e);
    }
  }

  /** A single part, named {@code label} in messages. */
  public static Recording of(InputStream in, String label) {
    try {
      return new Recording(new PartReader(in, label));
    } catch (IOException e) {
      throw InputException.ofFile(label, e);
    }
  }

  public RecordingHeader header() {
    return named.start().header();
  }

  /**
   * Gives {@code sink} what the live one got, once, and returns a line, naming its file, for all
   * that is missing.
   */
  public List<String> replay(OutcomeSink sink) {
    OutcomeSink joined = new WithoutRepeats(sink);
    Set<Long> parts = new TreeSet<>(otherParts.keySet());
    parts.add(named.start().part());
    long expected = 0;
    for (long part : parts) {
      if (part > expected) {
        warnings.add(
            named.label()
                + ": the report lacks "
                + (part - expected)
                + " of the recording's files: "
                + (expected == 0 ? "its start" : "a stretch in the middle")
                + " was not found");
      }
      expected = part + 1;
      Path file = otherParts.get(part);
      if (file == null) {
        named.replay(joined, warnings);
      } else {
        replayPart(file, joined);
      }
    }
    return List.copyOf(warnings);
  }

  @Override
  public void close() {
    try {
      named.close();
    } catch (IOException e) {
      // Nothing was written, so nothing is lost.
    }
  }

  private void replayPart(Path file, OutcomeSink sink) {
    try (PartReader part = PartReader.open(file)) {
      part.replay(sink, warnings);
    } catch (IOException e) {
      warnings.add(InputException.ofFile(file, e).getMessage());
    }
  }

  private void findOtherParts(Path file) {
    String name = String.valueOf(file.getFileName()).replaceFirst("\\.gz$", "");
    // A name that ends in a number may be a part's, or the recording's own.
    for (String base : new TreeSet<>(List.of(name, name.replaceFirst("(?<=.)\\.\\d+$", "")))) {
      for (Path candidate : filesNamedAfter(file.resolveSibling(base))) {
        try (PartReader part = PartReader.open(candidate)) {
          BlockDecoder.Start start = part.start();
          if (start.runId() == named.start().runId() && start.part() != named.start().part()) {
            otherParts.put(start.part(), candidate);
          }
        } catch (IOException notAPart) {
          // If it was one, the replay reports the hole that it leaves.
        }
      }
    }
  }

  private static Collection<Path> filesNamedAfter(Path base) {
    try {
      return RecordingFiles.numbered(base).keySet().stream().filter(Files::isRegularFile).toList();
    } catch (IOException unlistable) {
      return List.of();
    }
  }

  /**
   * Each part repeats the source and the remarks, to stand alone; the live sink heard them once.
   */
  private static final class WithoutRepeats implements OutcomeSink {
    private final OutcomeSink sink;
    private @Nullable PathSource last;
    private @Nullable Remarks lastRemarks;

    WithoutRepeats(OutcomeSink sink) {
      this.sink = sink;
    }

    @Override
    public void onOutcome(ProbeOutcome outcome) {
      sink.onOutcome(outcome);
    }

    @Override
    public void onEvent(PathEvent event, long timeNs) {
      sink.onEvent(event, timeNs);
    }

    @Override
    public void onRemarks(Remarks remarks) {
      if (!remarks.equals(lastRemarks)) {
        lastRemarks = remarks;
        sink.onRemarks(remarks);
      }
    }

    @Override
    public void onSource(PathSource source) {
      if (!source.equals(last)) {
        last = source;
        sink.onSource(source);
      }
    }
  }
}
