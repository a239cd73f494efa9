package io.queuescope.probe.capture.internal;

import io.queuescope.probe.input.InputException;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.pcap4j.core.BpfProgram.BpfCompileMode;
import org.pcap4j.core.NotOpenException;
import org.pcap4j.core.PcapHandle;
import org.pcap4j.core.PcapNativeException;
import org.pcap4j.core.PcapNetworkInterface.PromiscuousMode;
import org.pcap4j.core.RawPacketListener;

/** The frames that pass an interface, through libpcap. One thread uses it. */
public final class LiveCapture implements AutoCloseable {
  /** The longest that the kernel holds a frame before it hands it over, with room to spare. */
  public static final long LONGEST_HOLD_NS = 200_000_000L;

  /** Enough for the headers that are read; the rest of a packet never leaves the kernel. */
  private static final int SNAP_BYTES = 512;

  private static final int HOLD_MILLIS = 50;
  private static final int BATCH_FRAMES = 1024;

  private final String name;
  private final PcapHandle handle;
  private final Frame frame = new Frame();
  private long drops;
  private long polledNs = nowNs();

  /**
   * Starts capturing, or says in one line what is needed.
   *
   * @param filter in the language of tcpdump; null for all packets
   */
  public LiveCapture(String name, @Nullable String filter, int bufferBytes) {
    this.name = name;
    handle = open(name, bufferBytes);
    frame.linkType = handle.getDlt().value();
    try {
      handle.setBlockingMode(PcapHandle.BlockingMode.NONBLOCKING);
      if (filter != null) {
        handle.setFilter(filter, BpfCompileMode.OPTIMIZE);
      }
    } catch (PcapNativeException | NotOpenException e) {
      handle.close();
      throw new InputException("--filter '" + filter + "': " + e.getMessage());
    }
  }

  /** The clock that the kernel stamps frames with. */
  public static long nowNs() {
    Instant now = Instant.now();
    return now.getEpochSecond() * 1_000_000_000L + now.getNano();
  }

  /** Passes on the kernel's drops and a batch of waiting frames. Returns whether there were any. */
  public boolean poll(FrameSink sink) throws InterruptedException {
    try {
      // Before the frames, so that no probe is judged without knowing of the drops around it.
      long beforeNs = nowNs();
      long total = handle.getStats().getNumPacketsDropped();
      if (total != drops) {
        sink.onDrops((total - drops) & 0xFFFF_FFFFL, polledNs, nowNs());
        drops = total;
      }
      polledNs = beforeNs;
      return handle.dispatch(BATCH_FRAMES, (RawPacketListener) bytes -> deliver(bytes, sink)) > 0;
    } catch (PcapNativeException | NotOpenException e) {
      throw new IllegalStateException("the capture on " + name + " stopped: " + e.getMessage(), e);
    }
  }

  @Override
  public void close() {
    handle.close();
  }

  @SuppressWarnings("JavaUtilDate") // pcap4j gives the time in no other form.
  private void deliver(byte[] bytes, FrameSink sink) {
    Timestamp time = handle.getTimestamp();
    frame.timeNs = time.getTime() / 1000 * 1_000_000_000L + time.getNanos();
    frame.wireBytes = handle.getOriginalLength();
    frame.bytes = bytes;
    frame.capturedBytes = bytes.length;
    sink.onFrame(frame);
  }

  private static PcapHandle open(String name, int bufferBytes) {
    try {
      return new PcapHandle.Builder(name)
          .snaplen(SNAP_BYTES)
          .promiscuousMode(
              name.equals("any") ? PromiscuousMode.NONPROMISCUOUS : PromiscuousMode.PROMISCUOUS)
          .timeoutMillis(HOLD_MILLIS)
          .bufferSize(bufferBytes)
          .timestampPrecision(PcapHandle.TimestampPrecision.NANO)
          .build();
    } catch (LinkageError e) {
      throw new IllegalStateException(
          "live capture needs libpcap: install it (apt install libpcap0.8), or pipe a capture into"
              + " 'queuescope replay -'",
          e);
    } catch (PcapNativeException e) {
      throw explained(name, e);
    }
  }

  private static RuntimeException explained(String name, PcapNativeException failure) {
    String why = String.valueOf(failure.getMessage()).toLowerCase(Locale.ROOT);
    if (why.contains("permi")) {
      return new IllegalStateException(
          "capturing on "
              + name
              + " needs root or CAP_NET_RAW: use sudo, or pipe 'sudo tcpdump -w -' into"
              + " 'queuescope replay -'",
          failure);
    }
    if (why.contains("no such device")) {
      return new InputException("there is no interface '" + name + "'; 'ip link' lists them");
    }
    return new IllegalStateException(
        "cannot capture on " + name + ": " + failure.getMessage(), failure);
  }
}
