package io.queuescope.system.soak;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Random;

/**
 * A stateless STAMP reflector whose own clock steps every 23 s, and which spoils one reply in
 * twenty. Its argument is the port.
 */
final class ErraticReflector {
  private static final int SMALLEST_PROBE_BYTES = 44;
  private static final long STEP_EVERY_SECONDS = 23;
  private static final long[] OFFSETS_MILLIS = {0, 50, -1000, 3_600_000, 0, -400 * 86_400_000L};
  private static final long NTP_SECONDS_AT_1970 = 2_208_988_800L;

  private final Random random = new Random(1);
  private final DatagramSocket socket;

  private ErraticReflector(DatagramSocket socket) {
    this.socket = socket;
  }

  public static void main(String[] arguments) throws IOException {
    try (DatagramSocket socket = new DatagramSocket(Integer.parseInt(arguments[0]))) {
      ErraticReflector reflector = new ErraticReflector(socket);
      byte[] buffer = new byte[9000];
      while (true) {
        DatagramPacket request = new DatagramPacket(buffer, buffer.length);
        socket.receive(request);
        reflector.answer(Arrays.copyOf(buffer, request.getLength()), request.getSocketAddress());
      }
    }
  }

  /** The offsets are those of RFC 8762, section 4.3.1. */
  private void answer(byte[] packet, SocketAddress sender) throws IOException {
    if (packet.length < SMALLEST_PROBE_BYTES) {
      // A trace of the route can get this far.
      return;
    }
    long now = ntpNow();
    System.arraycopy(packet, 0, packet, 24, 14);
    ByteBuffer reply = ByteBuffer.wrap(packet).putLong(4, now).putLong(16, now).put(40, (byte) 255);
    switch (random.nextInt(100)) {
      case 0 -> send(Garbage.datagram(random), sender);
      case 1 -> send(Arrays.copyOf(packet, random.nextInt(packet.length)), sender);
      case 2 -> send(packet, sender);
      case 3 -> reply.putLong(random.nextBoolean() ? 4 : 16, random.nextLong());
      case 4 -> reply.put(random.nextInt(64), (byte) random.nextInt());
      default -> {}
    }
    send(packet, sender);
  }

  private void send(byte[] bytes, SocketAddress to) throws IOException {
    socket.send(new DatagramPacket(bytes, bytes.length, to));
  }

  private static long ntpNow() {
    Instant real = Instant.now();
    int phase = (int) (real.getEpochSecond() / STEP_EVERY_SECONDS % OFFSETS_MILLIS.length);
    Instant shown = real.plusMillis(OFFSETS_MILLIS[phase]);
    return (shown.getEpochSecond() + NTP_SECONDS_AT_1970) << 32
        | ((long) shown.getNano() << 32) / 1_000_000_000;
  }
}
