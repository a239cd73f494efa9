package io.queuescope.probe.record;

import io.queuescope.collector.Estimate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Builds one block of a recording. Times count from the one before, so a block stands alone. */
final class BlockEncoder implements OutcomeSink {
  private final ByteArrayOutputStream payload = new ByteArrayOutputStream();
  private long lastNs;
  private Standing standing;

  /** A block that follows entries which left {@code before} in force. */
  BlockEncoder(Standing before) {
    standing = before;
  }

  /** Writes again what is in force, so that the entries before this block are not needed. */
  void repeatStanding() {
    if (standing.source() != null) {
      onSource(standing.source());
    }
    if (standing.remarks() != null) {
      onRemarks(standing.remarks());
    }
  }

  void header(long runId, long part, RecordingHeader header) {
    payload.write(Format.HEADER);
    number(runId);
    number(part);
    text(header.name());
    real(header.hints().capacityBps());
    real(header.hints().packetSizeBytes());
    real(header.hints().baseDelaySeconds());
    number(header.window() == null ? 0 : header.window().toNanos());
  }

  void gap(long entries) {
    payload.write(Format.GAP);
    number(entries);
  }

  @Override
  public void onSource(PathSource source) {
    standing = new Standing(source, standing.remarks());
    payload.write(Format.SOURCE);
    text(source.protocol());
    text(source.timestamps());
    payload.write(source.poisson() ? 1 : 0);
    number(source.details().size());
    source
        .details()
        .forEach(
            (key, value) -> {
              text(key);
              text(value);
            });
  }

  @Override
  public void onOutcome(ProbeOutcome outcome) {
    if (outcome.role() == ProbeOutcome.Role.PROBE
        && outcome.replySizeBytes() == outcome.sizeBytes()) {
      payload.write(Format.OUTCOME);
    } else {
      payload.write(Format.SPECIAL_OUTCOME);
      payload.write(Format.ROLES.indexOf(outcome.role()));
      number(outcome.replySizeBytes());
    }
    payload.write(
        Format.FATES.indexOf(outcome.fate())
            | Format.BUSY.indexOf(outcome.busy()) << Format.BUSY_SHIFT
            | flag(outcome.arrivalNs(), Format.HAS_ARRIVAL)
            | flag(outcome.replySendNs(), Format.HAS_REPLY_SEND)
            | flag(outcome.replyArrivalNs(), Format.HAS_REPLY_ARRIVAL));
    time(outcome.sendNs());
    number(outcome.sizeBytes());
    number(outcome.trainPosition());
    since(outcome.sendNs(), outcome.arrivalNs());
    since(outcome.sendNs(), outcome.replySendNs());
    since(outcome.sendNs(), outcome.replyArrivalNs());
  }

  @Override
  public void onEvent(PathEvent event, long timeNs) {
    payload.write(Format.EVENT);
    payload.write(Format.EVENTS.indexOf(event));
    time(timeNs);
  }

  @Override
  public void onRemarks(Remarks remarks) {
    payload.write(Format.REMARKS);
    number(remarks.findings().size());
    for (Finding finding : remarks.findings()) {
      text(finding.code());
      text(finding.text());
    }
    PathReport.Hop hop = remarks.hop();
    payload.write(hop == null ? 0 : 1);
    if (hop != null) {
      number(hop.ttl());
      text(hop.address());
    }
    PathReport.Transfer transfer = remarks.transfer();
    payload.write(transfer == null ? 0 : 1);
    if (transfer != null) {
      text(transfer.limitedBy());
      text(transfer.reason());
      real(transfer.throughputBps());
    }
    PathReport.Bottleneck link = remarks.bottleneck();
    payload.write(link == null ? 0 : 1);
    if (link != null) {
      List.of(
              link.capacityBps(),
              link.crossBps(),
              link.availableBps(),
              link.load(),
              link.utilization(),
              link.bufferSeconds(),
              link.bufferBytes(),
              link.bufferPackets(),
              link.crossPps(),
              link.packetSizeBytes(),
              link.freeBufferBytes(),
              link.freeBufferSeconds())
          .forEach(this::estimate);
    }
    payload.write(Format.DISCIPLINES.indexOf(remarks.discipline()));
    standing = new Standing(standing.source(), remarks);
  }

  private void estimate(Estimate estimate) {
    payload.write(Format.STATUSES.indexOf(estimate.status()));
    real(estimate.value());
    real(estimate.low());
    real(estimate.high());
    text(estimate.reason() == null ? "" : estimate.reason());
  }

  /** What is in force after the entries so far. */
  Standing standing() {
    return standing;
  }

  int size() {
    return payload.size();
  }

  /** The entries between their length and their checksum. */
  byte[] framed() {
    byte[] entries = payload.toByteArray();
    CRC32C checksum = new CRC32C();
    checksum.update(entries);
    return ByteBuffer.allocate(entries.length + 2 * Integer.BYTES)
        .putInt(entries.length)
        .put(entries)
        .putInt((int) checksum.getValue())
        .array();
  }

  private static int flag(long timeNs, int bit) {
    return timeNs == ProbeOutcome.NO_TIME ? 0 : bit;
  }

  private void time(long timeNs) {
    number(timeNs - lastNs);
    lastNs = timeNs;
  }

  private void since(long sendNs, long timeNs) {
    if (timeNs != ProbeOutcome.NO_TIME) {
      number(timeNs - sendNs);
    }
  }

  /** Zigzag, then seven bits a byte, as Protocol Buffers' sint64. */
  private void number(long value) {
    long rest = (value << 1) ^ (value >> 63);
    while ((rest & ~0x7FL) != 0) {
      payload.write((int) (rest & 0x7F) | 0x80);
      rest >>>= 7;
    }
    payload.write((int) rest);
  }

  private void real(@Nullable Double value) {
    payload.writeBytes(
        ByteBuffer.allocate(Double.BYTES).putDouble(value == null ? Double.NaN : value).array());
  }

  private void text(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    number(bytes.length);
    payload.writeBytes(bytes);
  }
}
