package io.queuescope.system.soak;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;

/** Sends 500 malformed datagrams to each address. Arguments: a seed, the port, the addresses. */
final class Garbage {
  private static final int DATAGRAMS = 500;
  private static final int STAMP_BYTES = 44;

  private Garbage() {}

  public static void main(String[] arguments) throws IOException {
    Random random = new Random(Long.parseLong(arguments[0]));
    int port = Integer.parseInt(arguments[1]);
    try (DatagramSocket socket = new DatagramSocket()) {
      for (int i = 0; i < DATAGRAMS; i++) {
        byte[] bytes = datagram(random);
        for (int at = 2; at < arguments.length; at++) {
          socket.send(
              new DatagramPacket(bytes, bytes.length, InetAddress.getByName(arguments[at]), port));
        }
        LockSupport.parkNanos(1_000_000);
      }
    }
  }

  /** Noise that is too short, noise of any length, or a request whose TLVs have wrong lengths. */
  static byte[] datagram(Random random) {
    int kind = random.nextInt(4);
    byte[] bytes = new byte[random.nextInt(kind == 0 ? STAMP_BYTES : kind == 1 ? 12_000 : 200)];
    if (kind <= 2) {
      random.nextBytes(bytes);
      return bytes;
    }
    for (int at = STAMP_BYTES; at + 4 <= bytes.length; at += 4 + random.nextInt(5) * 4) {
      ByteBuffer.wrap(bytes, at, 4)
          .putShort((short) random.nextInt(10))
          .putShort((short) (random.nextInt(6) * 4 - 4));
    }
    return bytes;
  }
}
