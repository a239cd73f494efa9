package io.queuescope.testbed;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;

/** Sends UDP frames at Poisson instants for a set time. {@link Bottleneck} starts it. */
final class CrossTraffic {
  static final String STARTED = "sending";

  private static final int DISCARD_PORT = 9;
  private static final int HEADER_BYTES = 14 + 20 + 8;

  /** After a longer stall the missed instants are dropped: sending them would be one huge burst. */
  private static final long MOST_CATCH_UP_NS = 50_000_000;

  private CrossTraffic() {}

  /** Arguments: address, bit/s, seconds, then frame sizes in bytes, each equally likely. */
  public static void main(String[] args) throws IOException {
    InetSocketAddress target = new InetSocketAddress(args[0], DISCARD_PORT);
    int[] frameBytes = Arrays.stream(args).skip(3).mapToInt(Integer::parseInt).toArray();
    double meanBits = 8 * Arrays.stream(frameBytes).average().orElseThrow();
    double meanGapNs = 1e9 * meanBits / Double.parseDouble(args[1]);
    ByteBuffer payload = ByteBuffer.allocateDirect(Arrays.stream(frameBytes).max().orElseThrow());
    SplittableRandom random = new SplittableRandom(1);
    try (DatagramChannel channel = DatagramChannel.open()) {
      channel.configureBlocking(false);
      System.out.println(STARTED);
      long dueNs = System.nanoTime();
      long endNs = dueNs + (long) (1e9 * Double.parseDouble(args[2]));
      while (dueNs - endNs < 0) {
        long earlyNs = dueNs - System.nanoTime();
        if (earlyNs > 0) {
          LockSupport.parkNanos(earlyNs);
          continue;
        }
        if (-earlyNs > MOST_CATCH_UP_NS) {
          dueNs -= earlyNs;
        }
        payload.clear().limit(frameBytes[random.nextInt(frameBytes.length)] - HEADER_BYTES);
        channel.send(payload, target);
        dueNs += (long) (meanGapNs * random.nextExponential());
      }
    }
  }
}
