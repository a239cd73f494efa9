package io.queuescope.agent.replay;

import io.netty.util.NetUtil;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;

/** Builds packets byte by byte from the RFCs' layouts, without any of the product's code. */
final class Packets {
  static final int TCP = 6;
  static final int UDP = 17;
  static final int ETHERNET_BYTES = 14;

  /** An address and a port. */
  record End(String host, int port) {}

  private Packets() {}

  /** An IP packet that claims {@code uncaptured} more bytes than it holds. */
  static byte[] ip(String from, String to, int protocol, int ttl, byte[] payload, int uncaptured) {
    byte[] source = address(from);
    int length = payload.length + uncaptured;
    ByteBuffer header = ByteBuffer.allocate(source.length == 4 ? 20 : 40);
    if (source.length == 4) {
      header.putShort((short) 0x4500).putShort((short) (20 + length)).putInt(0);
      header.put((byte) ttl).put((byte) protocol).putShort((short) 0);
    } else {
      header.putInt(0x6000_0000).putShort((short) length).put((byte) protocol).put((byte) ttl);
    }
    return join(header.put(source).put(address(to)).array(), payload);
  }

  static byte[] udp(End from, End to, int ttl, byte[] payload, int uncaptured) {
    return ip(from.host, to.host, UDP, ttl, datagram(from, to, payload, uncaptured), uncaptured);
  }

  static byte[] datagram(End from, End to, byte[] payload, int uncaptured) {
    ByteBuffer header = ports(from, to, 8).putShort((short) (8 + payload.length + uncaptured));
    return join(header.array(), payload);
  }

  static byte[] tcp(End from, End to, int flags, int sequence, int uncaptured) {
    ByteBuffer header = ports(from, to, 20).putInt(sequence).putInt(0);
    return ip(
        from.host, to.host, TCP, 64, header.put((byte) 0x50).put((byte) flags).array(), uncaptured);
  }

  static byte[] tcp(
      End from,
      End to,
      int ttl,
      int flags,
      int sequence,
      int acknowledgement,
      int window,
      byte[] options,
      int uncaptured) {
    ByteBuffer header = ports(from, to, 20).putInt(sequence).putInt(acknowledgement);
    header.put((byte) ((5 + options.length / 4) << 4)).put((byte) flags).putShort((short) window);
    return ip(from.host, to.host, TCP, ttl, join(header.array(), options), uncaptured);
  }

  /** As Linux's ping sends it, with the time at the start of 56 bytes of data. */
  static byte[] echo(
      String from, String to, boolean request, int ttl, int identifier, int sequence, long sentNs) {
    boolean v6 = from.contains(":");
    int type = request ? (v6 ? 128 : 8) : (v6 ? 129 : 0);
    ByteBuffer echo =
        ByteBuffer.allocate(64)
            .putInt(type << 24)
            .putShort((short) identifier)
            .putShort((short) sequence);
    echo.order(ByteOrder.LITTLE_ENDIAN)
        .putLong(sentNs / 1_000_000_000)
        .putLong(sentNs % 1_000_000_000 / 1000);
    return ip(from, to, v6 ? 58 : 1, ttl, echo.array(), 0);
  }

  static byte[] ethernet(byte[] ip) {
    return join(new byte[12], hex(ip[0] >> 4 == 4 ? "0800" : "86dd"), ip);
  }

  static byte[] stampRequest(int sequence, long sentNs, int ssid) {
    ByteBuffer packet = ByteBuffer.allocate(44).putInt(sequence).putLong(ntp(sentNs));
    return packet.putShort((short) 1).putShort((short) ssid).array();
  }

  static byte[] stampReply(int own, long arrivedNs, long leftNs, byte[] request) {
    ByteBuffer packet = ByteBuffer.allocate(44).putInt(own).putLong(ntp(leftNs));
    packet.putShort((short) 1).put(request, 14, 2).putLong(ntp(arrivedNs));
    return packet.put(request, 0, 14).array();
  }

  static byte[] rtp(int type, int sequence, long timestamp, int ssrc) {
    ByteBuffer header = ByteBuffer.allocate(12).put((byte) 0x80).put((byte) type);
    return header.putShort((short) sequence).putInt((int) timestamp).putInt(ssrc).array();
  }

  static byte[] address(String text) {
    return NetUtil.createByteArrayFromIpAddressString(text);
  }

  static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  static byte[] join(byte[]... parts) {
    ByteBuffer all = ByteBuffer.allocate(Arrays.stream(parts).mapToInt(part -> part.length).sum());
    Arrays.stream(parts).forEach(all::put);
    return all.array();
  }

  private static ByteBuffer ports(End from, End to, int headerBytes) {
    return ByteBuffer.allocate(headerBytes).putShort((short) from.port).putShort((short) to.port);
  }

  private static long ntp(long unixNs) {
    long fraction = Math.round(unixNs % 1_000_000_000L * 0x1p32 / 1e9);
    return unixNs == 0 ? 0 : ((unixNs / 1_000_000_000L + 2_208_988_800L) << 32) + fraction;
  }
}
