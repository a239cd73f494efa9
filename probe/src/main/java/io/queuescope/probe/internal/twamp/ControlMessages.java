package io.queuescope.probe.internal.twamp;

import io.queuescope.probe.stamp.StampTime;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** TWAMP-Control in open mode (RFC 5357 3, on RFC 4656 3). What is not written here is zero. */
final class ControlMessages {
  static final int GREETING_BYTES = 64;
  static final int SERVER_START_BYTES = 48;
  static final int ACCEPT_SESSION_BYTES = 48;
  static final int START_ACK_BYTES = 32;

  static final int OPEN_MODE = 1;
  static final int ACCEPTED = 0;

  /** A test packet's fields before its padding. */
  private static final int TEST_HEADER_BYTES = 14;

  private ControlMessages() {}

  static int modes(ByteBuffer greeting) {
    return greeting.getInt(12);
  }

  static ByteBuffer setUp() {
    return ByteBuffer.allocate(164).putInt(0, OPEN_MODE);
  }

  static int serverStartAccept(ByteBuffer serverStart) {
    return serverStart.get(15) & 0xFF;
  }

  /**
   * Request-TW-Session.
   *
   * @param sender null to leave both addresses out, which means those of the control connection
   * @param receiver the port is a wish, which the server may replace
   */
  static ByteBuffer requestSession(
      @Nullable InetAddress sender,
      int senderPort,
      InetSocketAddress receiver,
      int packetBytes,
      int dscp,
      Duration timeout,
      long wallNs) {
    ByteBuffer request = ByteBuffer.allocate(112).put(0, (byte) 5);
    request.put(1, (byte) (receiver.getAddress() instanceof Inet6Address ? 6 : 4));
    request.putShort(12, (short) senderPort).putShort(14, (short) receiver.getPort());
    if (sender != null) {
      request.put(16, sender.getAddress()).put(32, receiver.getAddress().getAddress());
    }
    request.putInt(64, packetBytes - TEST_HEADER_BYTES).putLong(68, StampTime.toNtp(wallNs));
    request.putInt(76, (int) timeout.toSeconds() + 1);
    return request.putInt(84, dscp << 24);
  }

  /** The Accept field of Accept-Session and of Start-Ack. */
  static int accept(ByteBuffer answer) {
    return answer.get(0) & 0xFF;
  }

  static int port(ByteBuffer acceptSession) {
    return acceptSession.getChar(2);
  }

  static ByteBuffer startSessions() {
    return ByteBuffer.allocate(32).put(0, (byte) 2);
  }

  static ByteBuffer stopSessions() {
    return ByteBuffer.allocate(32).put(0, (byte) 3).putInt(4, 1);
  }

  /** RFC 4656 3.3. */
  static String meaning(int accept) {
    return switch (accept) {
      case 2 -> "it had an internal error";
      case 3 -> "it does not support something that was asked for";
      case 4 -> "its limits never allow it";
      case 5 -> "it has no resources free at present";
      default -> "it gave no reason (code " + accept + ")";
    };
  }
}
