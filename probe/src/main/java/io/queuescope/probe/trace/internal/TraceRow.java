package io.queuescope.probe.trace.internal;

import io.queuescope.collector.ProbeOutcome;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * One probe of a trace. Rows sort by send time, then by number, then by arrival with lost last.
 *
 * @param receiveNs {@link ProbeOutcome#NO_TIME} if it was lost
 */
record TraceRow(long seq, long sendNs, long receiveNs, int sizeBytes, ProbeOutcome.Busy busy)
    implements Comparable<TraceRow> {
  private static final ProbeOutcome.Busy[] BUSY = ProbeOutcome.Busy.values();

  boolean lost() {
    return receiveNs == ProbeOutcome.NO_TIME;
  }

  @Override
  public int compareTo(TraceRow other) {
    if (sendNs != other.sendNs) {
      return Long.compare(sendNs, other.sendNs);
    }
    // Subtracting one wraps NO_TIME round to the largest value.
    return seq != other.seq
        ? Long.compare(seq, other.seq)
        : Long.compare(receiveNs - 1, other.receiveNs - 1);
  }

  @SuppressWarnings("EnumOrdinal") // The file does not outlive the process.
  void write(DataOutput out) throws IOException {
    out.writeLong(seq);
    out.writeLong(sendNs);
    out.writeLong(receiveNs);
    out.writeInt(sizeBytes);
    out.writeByte(busy.ordinal());
  }

  static TraceRow read(DataInput in) throws IOException {
    return new TraceRow(
        in.readLong(), in.readLong(), in.readLong(), in.readInt(), BUSY[in.readByte()]);
  }
}
