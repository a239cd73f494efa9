package io.queuescope.probe.internal.protocol;

import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.stamp.SenderTlvs;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.probe.stamp.StampSigner;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The packets of a STAMP session-sender (RFC 8762 4.2). */
public final class StampCodec implements Codec {
  private final Transport transport;
  private final @Nullable StampSigner signer;
  private final StampPacket packet;
  private final int ssid;

  public StampCodec(Transport transport, @Nullable StampKey key, int ssid) {
    this.transport = transport;
    this.ssid = ssid;
    signer = key == null ? null : new StampSigner(key);
    packet = new StampPacket(key != null);
  }

  @Override
  public long write(Volley volley, int index, int sequence, int askDscp, long nowNs) {
    packet.wrap(transport.outbox(), index * Transport.LARGEST_PROBE_BYTES, volley.bytes());
    packet.writeRequest(sequence, transport.errorEstimate(nowNs), ssid);
    SenderTlvs.write(
        packet, signer, volley.replies(), volley.replyBytes(), volley.grouped(), askDscp);
    packet.writeSendTime(transport.clock().toWall(nowNs));
    if (signer != null) {
      signer.sign(packet);
    }
    return packet.timestamp();
  }

  /** It is too short for any reflector to answer, so one that gets there upsets no count. */
  @Override
  public int writeHopProbe(int token) {
    transport.outbox().putLong(0, token & 0xFFFF);
    return Long.BYTES;
  }

  @Override
  public Reading read(ByteBuffer buffer, int start, int length, long nowNs, Reply reply) {
    packet.wrap(buffer, start, length);
    if (signer != null && !signer.verify(packet)) {
      return Reading.NOT_AUTHENTIC;
    }
    if (!packet.holdsReply()) {
      return Reading.MALFORMED;
    }
    reply.sequence = packet.senderSequence();
    reply.quotedStamp = packet.senderTimestamp();
    reply.bytes = length;
    reply.timed = true;
    reply.farSequence = packet.sequence();
    reply.farArrivalNs = packet.receiveTimeNs(nowNs);
    reply.farSendNs = packet.sendTimeNs(nowNs);
    reply.followsUp = SenderTlvs.hasFollowUp(packet, signer);
    if (reply.followsUp) {
      reply.followedSequence = SenderTlvs.followedSequence(packet);
      reply.followedNs = SenderTlvs.followUpNs(packet, reply.followedSequence, nowNs);
    }
    SenderTlvs.Shaping shaping = SenderTlvs.shaping(packet, reply.followsUp);
    // Storing even the same reference again makes work for the next garbage collection.
    if (reply.shaping != shaping) {
      reply.shaping = shaping;
    }
    // A reflector that cannot see the IP header reports TTL 255, and its DSCP means nothing.
    boolean seesHeader =
        packet.senderTtl() != 255 || (reply.followsUp && reply.followedNs != ProbeOutcome.NO_TIME);
    reply.ttlThere = seesHeader ? packet.senderTtl() : 0;
    reply.dscpThere =
        seesHeader && reply.followsUp ? SenderTlvs.dscpThere(packet) : SenderTlvs.NO_DSCP;
    reply.dscpGranted = reply.dscpThere != SenderTlvs.NO_DSCP && SenderTlvs.dscpGranted(packet);
    return Reading.REPLY;
  }
}
