package io.queuescope.probe.trace;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.input.TextEncoding;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/** Reads a one-way CSV trace: {@code seq,send_ns,recv_ns,size_bytes[,busy]}. */
public final class TraceReader {
  private TraceReader() {}

  public static void read(InputStream in, OutcomeSink sink) throws IOException {
    BufferedReader lines = new BufferedReader(TextEncoding.open(in));
    lines.readLine();
    sink.onSource(new PathSource("trace", "trace", true, Map.of()));
    ProbeOutcome outcome = new ProbeOutcome();
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      String[] cells = line.split(",", -1);
      boolean lost = cells[2].isEmpty();
      outcome.reset(
          Long.parseLong(cells[1]),
          Integer.parseInt(cells[3]),
          lost ? Fate.LOST_FORWARD : Fate.RECEIVED);
      if (!lost) {
        outcome.arrivedAt(Long.parseLong(cells[2]));
      }
      if (cells.length > 4) {
        outcome.found(cells[4].equals("1") ? ProbeOutcome.Busy.YES : ProbeOutcome.Busy.NO);
      }
      sink.onOutcome(outcome);
    }
  }
}
