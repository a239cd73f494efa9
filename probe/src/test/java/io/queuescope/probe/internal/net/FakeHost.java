package io.queuescope.probe.internal.net;

import io.queuescope.probe.internal.reflect.Responder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;

/** A host whose clocks a test sets, and whose sockets it plays itself. */
public class FakeHost implements Transport {
  public static final long START_NS = 1_767_225_600_000_000_000L;
  private static final ByteBuffer OUTBOX = Transport.newOutbox();

  /** How far the wall clock is off. */
  public long wallOffsetNs;

  public int arrivingDscp;

  private final LongSupplier elapsedNs;
  private final HostClock clock;
  private final byte[] inbox = new byte[65_536];

  /** The last reply's tag. */
  long replyTag;

  public FakeHost(LongSupplier elapsedNs) {
    this.elapsedNs = elapsedNs;
    clock = new HostClock(elapsedNs, this::wallNs, 2_000);
  }

  public final long wallNs() {
    return START_NS + elapsedNs.getAsLong() + wallOffsetNs;
  }

  /** How long after the time written in it a reply leaves; negative if the host never tells. */
  public long leavingNs = -1;

  /**
   * Hands a datagram that arrived {@code heldNs} ago to a reflector; null if it does not answer.
   */
  public byte[] ask(Responder responder, byte[] payload, InetSocketAddress source, long heldNs) {
    List<byte[]> replies = askForAll(responder, payload, source, heldNs);
    return replies.isEmpty() ? null : replies.get(0);
  }

  public List<byte[]> askForAll(
      Responder responder, byte[] payload, InetSocketAddress source, long heldNs) {
    List<byte[]> replies = new ArrayList<>();
    System.arraycopy(payload, 0, inbox, 0, payload.length);
    Request request =
        new Request(ByteBuffer.wrap(inbox)) {
          @Override
          public boolean reply(int replyLength, int dscp, long tag) {
            replies.add(Arrays.copyOf(inbox, replyLength));
            replyTag = tag;
            if (leavingNs >= 0 && tag != ServiceSocket.NO_TAG) {
              responder.onSent(tag, clock.nowNs() + leavingNs);
            }
            return true;
          }

          @Override
          public void collectSendTimes() {}
        };
    clock.checkForStep();
    request.length = payload.length;
    request.arrivalNs = clock.nowNs() - heldNs;
    request.sourceHigh = Request.highHalf(source.getAddress());
    request.sourceLow = Request.lowHalf(source.getAddress());
    request.sourcePort = source.getPort();
    request.ttl = 17;
    request.trafficClass = arrivingDscp << 2;
    responder.onRequest(request);
    return replies;
  }

  @Override
  public boolean kernel() {
    return true;
  }

  @Override
  public HostClock clock() {
    return clock;
  }

  @Override
  public int errorEstimate(long nowNs) {
    return 1;
  }

  @Override
  public ByteBuffer outbox() {
    return OUTBOX;
  }

  @Override
  public ProbeSocket connect(Flow flow, ProbeSocket.Listener listener) throws IOException {
    throw new UnsupportedOperationException();
  }

  @Override
  public ControlSocket control(Flow flow) throws IOException {
    throw new UnsupportedOperationException();
  }

  @Override
  public ServiceSocket listen(InetSocketAddress address, ServiceSocket.Listener listener) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void close() {}
}
