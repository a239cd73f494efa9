package io.queuescope.probe.trace.internal;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * Sorts any number of rows in bounded memory: sorted runs go to temporary files, and are merged.
 */
final class RowSorter implements Closeable {
  private static final int BUFFER_BYTES = 1 << 15;

  private final int rowsInMemory;
  private final List<TraceRow> rows = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();

  RowSorter(int rowsInMemory) {
    this.rowsInMemory = rowsInMemory;
  }

  void add(TraceRow row) {
    if (rows.size() == rowsInMemory) {
      spill();
    }
    rows.add(row);
  }

  void drain(Consumer<TraceRow> sink) throws IOException {
    if (runs.isEmpty()) {
      Collections.sort(rows);
      rows.forEach(sink);
      return;
    }
    spill();
    PriorityQueue<Head> heads = new PriorityQueue<>(Comparator.comparing(Head::row));
    for (Run run : runs) {
      heads.add(new Head(run.next(), run));
    }
    while (!heads.isEmpty()) {
      Head head = heads.remove();
      sink.accept(head.row());
      if (head.run().left > 0) {
        heads.add(new Head(head.run().next(), head.run()));
      }
    }
  }

  @Override
  public void close() throws IOException {
    for (Run run : runs) {
      run.file.close();
    }
  }

  private void spill() {
    Collections.sort(rows);
    try {
      Run run = new Run(rows.size());
      runs.add(run);
      DataOutputStream out =
          new DataOutputStream(
              new BufferedOutputStream(Channels.newOutputStream(run.file), BUFFER_BYTES));
      for (TraceRow row : rows) {
        row.write(out);
      }
      out.flush();
      run.file.position(0);
    } catch (IOException e) {
      throw new UncheckedIOException(
          "cannot sort the trace in "
              + System.getProperty("java.io.tmpdir")
              + ": "
              + e.getMessage(),
          e);
    }
    rows.clear();
  }

  private record Head(TraceRow row, Run run) {}

  private static final class Run {
    final FileChannel file;
    final DataInputStream in;
    int left;

    Run(int rows) throws IOException {
      file =
          FileChannel.open(
              Files.createTempFile("queuescope", ".rows"), READ, WRITE, DELETE_ON_CLOSE);
      in =
          new DataInputStream(new BufferedInputStream(Channels.newInputStream(file), BUFFER_BYTES));
      left = rows;
    }

    TraceRow next() throws IOException {
      left--;
      return TraceRow.read(in);
    }
  }
}
