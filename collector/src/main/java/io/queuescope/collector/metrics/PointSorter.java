package io.queuescope.collector.metrics;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** Sorts more points than fit in memory by family, labels and time: an external merge sort. */
final class PointSorter implements Closeable {
  /** One series at one time, with its text. */
  record Point(String family, String labels, long timeMs, String lines) {}

  interface Sink {
    void accept(Point point) throws IOException;
  }

  private record Head(Point point, int age, Run run) {}

  private static final Comparator<Point> ORDER =
      Comparator.comparing(Point::family)
          .thenComparing(Point::labels)
          .thenComparingLong(Point::timeMs);

  /** This many runs of one generation are merged into one, which keeps few files open. */
  private static final int FAN_IN = 32;

  private final int charactersInMemory;
  private final List<Point> unsorted = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();
  private long characters;

  PointSorter(int charactersInMemory) {
    this.charactersInMemory = charactersInMemory;
  }

  void add(Point point) throws IOException {
    unsorted.add(point);
    characters += point.lines().length();
    if (characters >= charactersInMemory) {
      spill();
    }
  }

  /** Gives all points in order; of those that are equal in it, only the last that was added. */
  void drain(Sink sink) throws IOException {
    if (runs.isEmpty()) {
      drainMemory(sink);
    } else {
      spill();
      merge(runs, sink);
    }
  }

  @Override
  public void close() throws IOException {
    discard(runs);
  }

  private void drainMemory(Sink sink) throws IOException {
    unsorted.sort(ORDER);
    for (int i = 0; i < unsorted.size(); i++) {
      if (i + 1 == unsorted.size() || ORDER.compare(unsorted.get(i), unsorted.get(i + 1)) != 0) {
        sink.accept(unsorted.get(i));
      }
    }
    unsorted.clear();
    characters = 0;
  }

  private void spill() throws IOException {
    Run newest = new Run(0);
    runs.add(newest);
    drainMemory(newest::write);
    while (runs.size() >= FAN_IN
        && runs.get(runs.size() - FAN_IN).generation == newest.generation) {
      newest = new Run(newest.generation + 1);
      runs.add(newest);
      List<Run> merged = runs.subList(runs.size() - 1 - FAN_IN, runs.size() - 1);
      merge(merged, newest::write);
      discard(merged);
    }
  }

  private static void merge(List<Run> oldestFirst, Sink sink) throws IOException {
    PriorityQueue<Head> heads =
        new PriorityQueue<>(Comparator.comparing(Head::point, ORDER).thenComparingInt(Head::age));
    for (int i = 0; i < oldestFirst.size(); i++) {
      oldestFirst.get(i).rewind();
      advance(heads, oldestFirst.get(i), oldestFirst.size() - i);
    }
    Point last = null;
    while (!heads.isEmpty()) {
      Head head = heads.remove();
      if (last == null || ORDER.compare(last, head.point()) != 0) {
        last = head.point();
        sink.accept(last);
      }
      advance(heads, head.run(), head.age());
    }
  }

  private static void advance(PriorityQueue<Head> heads, Run run, int age) throws IOException {
    if (run.unread > 0) {
      heads.add(new Head(run.read(), age, run));
    }
  }

  private static void discard(List<Run> done) throws IOException {
    for (Run run : done) {
      run.file.close();
    }
    done.clear();
  }

  /** Sorted points in a temporary file, which goes when it is closed or the process ends. */
  private static final class Run {
    private final int generation;
    private final FileChannel file;
    private final DataOutputStream out;
    private final DataInputStream in;
    private long unread;

    Run(int generation) throws IOException {
      this.generation = generation;
      file =
          FileChannel.open(
              Files.createTempFile("queuescope-", ".sort"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
      out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file)));
      in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(file)));
    }

    void write(Point point) throws IOException {
      writeText(point.family());
      writeText(point.labels());
      out.writeLong(point.timeMs());
      writeText(point.lines());
      unread++;
    }

    void rewind() throws IOException {
      out.flush();
      file.position(0);
    }

    Point read() throws IOException {
      unread--;
      return new Point(readText(), readText(), in.readLong(), readText());
    }

    private void writeText(String text) throws IOException {
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      out.writeInt(bytes.length);
      out.write(bytes);
    }

    private String readText() throws IOException {
      return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
    }
  }
}
