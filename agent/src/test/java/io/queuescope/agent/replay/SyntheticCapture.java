package io.queuescope.agent.replay;

import io.queuescope.agent.replay.Packets.End;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;

/**
 * A capture of known make-up. Times are seconds from its start, and sizes and rates count whole
 * Ethernet frames, of which only the headers are kept.
 */
public final class SyntheticCapture {
  /** 2026-01-01 00:00:00 UTC. */
  public static final long START_NS = 1_767_225_600_000_000_000L;

  public static final int FRAME_BYTES = 1500;

  static final int FIN = 0x01;
  static final int SYN = 0x02;
  static final int ACK = 0x10;

  private static final int TCP_FRAME_BYTES = 54;
  private static final int UDP_FRAME_BYTES = 42;
  private static final End SERVER = new End("192.0.2.1", 443);

  record Frame(long timeNs, byte[] bytes, int wireBytes) {}

  private final List<Frame> frames = new ArrayList<>();
  private int clients;

  /** Makes the capture last from 0 to at least {@code seconds}, with two frames that are not IP. */
  public SyntheticCapture spanning(double seconds) {
    return frame(ns(0), new byte[60], 60).frame(ns(seconds), new byte[60], 60);
  }

  /** A whole TCP connection whose server sends exactly {@code bytes}, 162 or more, evenly paced. */
  public SyntheticCapture tcpFlow(double start, double seconds, long bytes, double rttSeconds) {
    End client = nextClient();
    ip(ns(start), Packets.tcp(client, SERVER, SYN, 7, 0), 0);
    ip(ns(start + 0.75 * rttSeconds), Packets.tcp(SERVER, client, SYN | ACK, 9, 0), 0);
    ip(ns(start + rttSeconds), Packets.tcp(client, SERVER, ACK, 8, 0), 0);
    long left = bytes - TCP_FRAME_BYTES;
    long packets = (left + FRAME_BYTES - 1) / FRAME_BYTES;
    for (long sent = 1; sent <= packets; sent++) {
      int size = (int) (left / (packets - sent + 1));
      left -= size;
      int flags = sent == packets ? FIN | ACK : ACK;
      ip(
          ns(start + rttSeconds + (seconds - rttSeconds) * sent / packets),
          Packets.tcp(SERVER, client, flags, 10, size - TCP_FRAME_BYTES),
          size - TCP_FRAME_BYTES);
    }
    return this;
  }

  /** A UDP flow from 0 to {@code seconds} that sends at its peak rate while on. */
  public SyntheticCapture onOffFlow(
      double seconds, double peakBps, DoubleSupplier onSeconds, DoubleSupplier offSeconds) {
    End client = nextClient();
    double gap = 8 * FRAME_BYTES / peakBps;
    double time = 0;
    while (time < seconds) {
      long packets = Math.max(1, Math.round(onSeconds.getAsDouble() / gap));
      for (long sent = 0; sent < packets && time < seconds; sent++) {
        fullDatagram(time, SERVER, client);
        time += gap;
      }
      time += offSeconds.getAsDouble();
    }
    return this;
  }

  /** A steady stream to a multicast group. */
  public SyntheticCapture channel(String group, double start, double seconds, double bps) {
    End source = new End(group.contains(":") ? "2001:db8::1" : SERVER.host(), 5000);
    double gap = 8 * FRAME_BYTES / bps;
    for (long sent = 0; sent * gap <= seconds; sent++) {
      fullDatagram(start + sent * gap, source, new End(group, 5000));
    }
    return this;
  }

  /** A further host that joins an IPv4 group and leaves it, by IGMPv2. */
  public SyntheticCapture viewer(String group, double join, double leave) {
    String host = nextClient().host();
    return igmp(join, host, "16000000", group).igmp(leave, host, "17000000", group);
  }

  /** Writes a nanosecond pcap. */
  public Path write(Path file) {
    try {
      return Files.write(file, pcap());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  SyntheticCapture igmp(double seconds, String host, String headerHex, String group) {
    byte[] message = Packets.join(Packets.hex(headerHex), Packets.address(group));
    return ip(ns(seconds), Packets.ip(host, "224.0.0.22", 2, 1, message, 0), 0);
  }

  SyntheticCapture ip(long timeNs, byte[] ip, int uncaptured) {
    return frame(timeNs, Packets.ethernet(ip), Packets.ETHERNET_BYTES + ip.length + uncaptured);
  }

  SyntheticCapture frame(long timeNs, byte[] bytes, int wireBytes) {
    frames.add(new Frame(timeNs, bytes, wireBytes));
    return this;
  }

  SyntheticCapture add(Frame frame) {
    frames.add(frame);
    return this;
  }

  /** Another capture, with what {@code change} makes of each frame; null leaves one out. */
  SyntheticCapture map(UnaryOperator<Frame> change) {
    SyntheticCapture changed = new SyntheticCapture();
    frames().stream().map(change).filter(Objects::nonNull).forEach(changed::add);
    return changed;
  }

  List<Frame> frames() {
    frames.sort(Comparator.comparingLong(Frame::timeNs));
    return frames;
  }

  byte[] pcap() {
    return pcap(ByteOrder.LITTLE_ENDIAN, 1, 1);
  }

  byte[] pcap(ByteOrder order, int tickNs, int linkType) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    ByteBuffer header = ByteBuffer.allocate(24).order(order);
    header.putInt(tickNs == 1 ? 0xA1B23C4D : 0xA1B2C3D4).putShort((short) 2).putShort((short) 4);
    file.writeBytes(header.putLong(0).putInt(65_535).putInt(linkType).array());
    for (Frame frame : frames()) {
      ByteBuffer record = ByteBuffer.allocate(16).order(order);
      record.putInt((int) (frame.timeNs / 1_000_000_000));
      record.putInt((int) (frame.timeNs % 1_000_000_000 / tickNs));
      file.writeBytes(record.putInt(frame.bytes.length).putInt(frame.wireBytes).array());
      file.writeBytes(frame.bytes);
    }
    return file.toByteArray();
  }

  static long ns(double seconds) {
    return START_NS + Math.round(seconds * 1e9);
  }

  private void fullDatagram(double seconds, End from, End to) {
    int uncaptured = FRAME_BYTES - UDP_FRAME_BYTES - (to.host().contains(":") ? 20 : 0);
    ip(ns(seconds), Packets.udp(from, to, 64, new byte[0], uncaptured), uncaptured);
  }

  private End nextClient() {
    clients++;
    return new End(
        "10." + (clients >> 16) + "." + ((clients >> 8) & 255) + "." + (clients & 255), 40_000);
  }
}
