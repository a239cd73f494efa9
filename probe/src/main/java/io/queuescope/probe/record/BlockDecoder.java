package io.queuescope.probe.record;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.Hints;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the entries of one block. A checksum proves no good will, so every value is checked. */
final class BlockDecoder {
  /** The first entry of each part. Parts count from 0 within a run. */
  record Start(long runId, long part, RecordingHeader header) {}

  private final ByteBuffer entries;
  private final ProbeOutcome outcome = new ProbeOutcome();
  private long lastNs;

  BlockDecoder(byte[] payload) {
    entries = ByteBuffer.wrap(payload);
  }

  Start start() throws IOException {
    require(octet() == Format.HEADER);
    long runId = number();
    long part = number(0, Integer.MAX_VALUE);
    String name = text();
    try {
      Hints hints = new Hints(real(), real(), real());
      long windowNs = number(0, Long.MAX_VALUE);
      Duration window = windowNs == 0 ? null : Duration.ofNanos(windowNs);
      return new Start(runId, part, new RecordingHeader(name, hints, window));
    } catch (IllegalArgumentException badHint) {
      throw new IOException("damaged", badHint);
    }
  }

  /** Gives the remaining entries to {@code sink}, and returns how many the recorder had to skip. */
  long replay(OutcomeSink sink) throws IOException {
    long skipped = 0;
    while (entries.hasRemaining()) {
      switch (octet()) {
        case Format.SOURCE -> sink.onSource(source());
        case Format.OUTCOME -> sink.onOutcome(outcome());
        case Format.SPECIAL_OUTCOME -> {
          ProbeOutcome.Role role = constant(Format.ROLES, octet());
          int replySizeBytes = (int) number(0, Integer.MAX_VALUE);
          sink.onOutcome(outcome().inRole(role).withReplySize(replySizeBytes));
        }
        case Format.REMARKS -> sink.onRemarks(remarks());
        case Format.EVENT -> {
          PathEvent event = constant(Format.EVENTS, octet());
          sink.onEvent(event, time());
        }
        case Format.GAP -> skipped += number(0, Long.MAX_VALUE);
        default -> require(false);
      }
    }
    return skipped;
  }

  private PathSource source() throws IOException {
    String protocol = text();
    String timestamps = text();
    boolean poisson = octet() != 0;
    Map<String, String> details = new HashMap<>();
    for (long left = number(0, entries.remaining()); left > 0; left--) {
      details.put(text(), text());
    }
    return new PathSource(protocol, timestamps, poisson, details);
  }

  @SuppressWarnings(
      "NullAway") // JDK 17 leaves @Nullable out of a compact constructor's class file.
  private Remarks remarks() throws IOException {
    List<Finding> findings = new ArrayList<>();
    for (long left = number(0, entries.remaining()); left > 0; left--) {
      findings.add(new Finding(text(), text()));
    }
    return new Remarks(
        findings,
        octet() == 0 ? null : new PathReport.Hop((int) number(0, 255), text()),
        octet() == 0 ? null : new PathReport.Transfer(text(), text(), real()),
        octet() == 0 ? null : bottleneck(),
        constant(Format.DISCIPLINES, octet()));
  }

  private PathReport.Bottleneck bottleneck() throws IOException {
    return new PathReport.Bottleneck(
        estimate(),
        estimate(),
        estimate(),
        estimate(),
        estimate(),
        estimate(),
        estimate(),
        estimate(),
        estimate(),
        estimate(),
        estimate(),
        estimate());
  }

  private Estimate estimate() throws IOException {
    Estimate.Status status = constant(Format.STATUSES, octet());
    Double value = real();
    Double low = real();
    Double high = real();
    String reason = text();
    require((value == null) == (status == Estimate.Status.UNKNOWN));
    require(status != Estimate.Status.ESTIMATED || (low != null && high != null));
    return new Estimate(status, value, low, high, reason.isEmpty() ? null : reason);
  }

  private ProbeOutcome outcome() throws IOException {
    int flags = octet();
    long sendNs = time();
    int sizeBytes = (int) number(0, Integer.MAX_VALUE);
    return outcome
        .reset(sendNs, sizeBytes, constant(Format.FATES, flags & Format.FATE_MASK))
        .found(constant(Format.BUSY, (flags >> Format.BUSY_SHIFT) & Format.BUSY_MASK))
        .atTrainPosition((int) number(ProbeOutcome.POSITION_UNKNOWN, Integer.MAX_VALUE))
        .arrivedAt(since(sendNs, flags & Format.HAS_ARRIVAL))
        .repliedAt(
            since(sendNs, flags & Format.HAS_REPLY_SEND),
            since(sendNs, flags & Format.HAS_REPLY_ARRIVAL));
  }

  private long time() throws IOException {
    lastNs += number();
    return lastNs;
  }

  private long since(long sendNs, int present) throws IOException {
    return present == 0 ? ProbeOutcome.NO_TIME : sendNs + number();
  }

  private static <T> T constant(List<T> constants, int code) throws IOException {
    require(code < constants.size());
    return constants.get(code);
  }

  private long number(long least, long most) throws IOException {
    long value = number();
    require(value >= least && value <= most);
    return value;
  }

  private long number() throws IOException {
    long zigzag = 0;
    int next = 0x80;
    for (int shift = 0; next >= 0x80; shift += 7) {
      require(shift < Long.SIZE);
      next = octet();
      zigzag |= (long) (next & 0x7F) << shift;
    }
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  private @Nullable Double real() throws IOException {
    require(entries.remaining() >= Double.BYTES);
    double value = entries.getDouble();
    return Double.isNaN(value) ? null : value;
  }

  private String text() throws IOException {
    long length = number();
    require(length >= 0 && length <= entries.remaining());
    byte[] bytes = new byte[(int) length];
    entries.get(bytes);
    return new String(bytes, StandardCharsets.UTF_8);
  }

  private int octet() throws IOException {
    require(entries.hasRemaining());
    return entries.get() & 0xFF;
  }

  private static void require(boolean holds) throws IOException {
    if (!holds) {
      throw new IOException("damaged");
    }
  }
}
