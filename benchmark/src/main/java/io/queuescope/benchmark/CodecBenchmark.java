package io.queuescope.benchmark;

import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.probe.stamp.StampSigner;
import io.queuescope.probe.stamp.StampTime;
import java.nio.ByteBuffer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The STAMP codec's work for one probe. */
@State(Scope.Thread)
public class CodecBenchmark {
  private final StampPacket open = packet(false, StampPacket.BASE_BYTES);
  private final StampPacket signed = packet(true, StampPacket.AUTHENTICATED_BASE_BYTES);
  private final StampSigner signer = new StampSigner(StampKey.of(new byte[32]));
  private long nowNs = 1_760_000_000_000_000_000L;
  private int sequence;

  @Benchmark
  public long writeReflectAndRead() {
    nowNs += 10_000_019;
    open.writeRequest(++sequence, StampTime.UNSYNCHRONISED, 1);
    open.writeSendTime(nowNs);
    open.turnIntoReply(open.length(), sequence, StampTime.UNSYNCHRONISED, nowNs + 1000, 255);
    open.writeSendTime(nowNs + 2000);
    return open.sendTimeNs(nowNs) - open.receiveTimeNs(nowNs) + open.senderSequence();
  }

  @Benchmark
  public boolean signAndVerify() {
    signed.writeRequest(++sequence, StampTime.UNSYNCHRONISED, 1);
    signer.sign(signed);
    return signer.verify(signed);
  }

  private static StampPacket packet(boolean authenticated, int bytes) {
    return new StampPacket(authenticated).wrap(ByteBuffer.allocateDirect(bytes), 0, bytes);
  }
}
