package io.queuescope.probe.internal.reflect;

import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.internal.net.HostClock;
import io.queuescope.probe.internal.net.Request;
import io.queuescope.probe.internal.net.ServiceSocket;
import io.queuescope.probe.internal.net.Tally;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Sizes;
import io.queuescope.probe.live.AddressRange;
import io.queuescope.probe.live.ReflectorCounts;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.stamp.ReflectorTlvs;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.probe.stamp.StampSigner;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The reflector's rules (RFC 8762 4.3): which datagrams are answered, and with what. */
public final class Responder implements ServiceSocket.Listener, ReflectorTlvs.Session {
  private static final int SESSIONS = 65_536;

  /** REFWAIT of RFC 5357. */
  private static final long SESSION_IDLE_NS = 900_000_000_000L;

  /** No reflector holds a packet this long, and no round trip takes this long. */
  private static final long REPLY_SPAN_NS = 30_000_000_000L;

  /** Echo, daytime, quote, chargen and time answer any datagram. Port 0 cannot be answered. */
  private static final long CHATTY_PORTS = 1L | 1L << 7 | 1L << 13 | 1L << 17 | 1L << 19 | 1L << 37;

  private static final int SYNCHRONISED = 0x8000;

  /** In longer trains of replies, the kernel's send times would slow the train down. */
  private static final int LONGEST_TIMED_TRAIN = 8;

  /** Groups gain too little in a train of up to this length. */
  private static final int LONGEST_UNGROUPED_TRAIN = 24;

  private enum Verdict {
    REFLECTED,
    TOO_SHORT,
    NOT_ALLOWED,
    RATE_LIMITED,
    UNAUTHENTICATED,
    LOOP,
    SEND_ERROR
  }

  private final ReflectorSettings settings;
  private final Transport transport;
  private final HostClock clock;
  private final AddressRange[] allowed;
  private final RateLimits limits;
  private final @Nullable StampSigner signer;
  private final StampPacket packet;
  private final ReflectorTlvs tlvs;
  private final Tally<Verdict> verdicts = new Tally<>(Verdict.class);

  private final Map<Verdict, Rejections> rejections =
      new EnumMap<>(
          Map.of(
              Verdict.TOO_SHORT,
                  new Rejections(
                      "too short: a trace of the route, or TWAMP-Light without padding, which needs answer-short"),
              Verdict.NOT_ALLOWED, new Rejections("not on the allow-list, or sent to a group"),
              Verdict.RATE_LIMITED, new Rejections("over a rate limit"),
              Verdict.UNAUTHENTICATED, new Rejections("not signed with this reflector's key"),
              Verdict.LOOP, new Rejections("a reply, or from a service that answers anything"),
              Verdict.SEND_ERROR, new Rejections("this host refused to send the reply")));

  private final SlotTable sessions = new SlotTable(SESSIONS, SESSION_IDLE_NS);
  private final int[] replies = new int[SESSIONS];
  private final long[] lastReplyNs = new long[SESSIONS];

  /** The bytes that a session has sent and not got back, with their headers. */
  private final int[] credit = new int[SESSIONS];

  private final int[] lastTrainRequest = new int[SESSIONS];

  /** Pads long replies. A reused buffer could hold what another session sent. */
  private final ByteBuffer noise = Transport.noise(Transport.LARGEST_PROBE_BYTES);

  // The request in hand.
  private int session;
  private int headerBytes;
  private boolean pureStamp;
  private int requestBytes;
  private int errorEstimate;

  public Responder(ReflectorSettings settings, Transport transport) {
    this.settings = settings;
    this.transport = transport;
    clock = transport.clock();
    allowed = settings.allow().toArray(AddressRange[]::new);
    limits = new RateLimits(settings.sourceRate(), settings.totalRate());
    StampKey key = settings.key();
    signer = key == null ? null : new StampSigner(key);
    packet = new StampPacket(key != null);
    tlvs = new ReflectorTlvs(signer);
  }

  @Override
  public void onRequest(Request request) {
    packet.wrap(request.buffer, request.start, request.length);
    Verdict verdict = judge(request);
    verdicts.add(verdict, 1);
    Rejections alike = rejections.get(verdict);
    if (alike != null) {
      alike.add(request);
    }
  }

  /** As {@code Reflector.newRejections}. */
  public List<String> newRejections() {
    List<String> lines = new ArrayList<>();
    rejections.values().forEach(alike -> alike.tell(lines, clock.nowNs()));
    return lines;
  }

  private Verdict judge(Request request) {
    if (!request.unicast || !allows(request)) {
      return Verdict.NOT_ALLOWED;
    }
    if (signer != null && !signer.verify(packet)) {
      return Verdict.UNAUTHENTICATED;
    }
    boolean amplifies = request.length < StampPacket.TWAMP_REPLY_BYTES;
    if (!packet.holdsRequest() || (amplifies && !settings.answerShort())) {
      return Verdict.TOO_SHORT;
    }
    pureStamp = packet.hasBlankReplyFields();
    if ((request.sourcePort < Long.SIZE && ((CHATTY_PORTS >> request.sourcePort) & 1) != 0)
        || (!pureStamp && looksLikeReply(clock.toWall(request.arrivalNs)))) {
      return Verdict.LOOP;
    }
    if (!limits.admit(request)) {
      return Verdict.RATE_LIMITED;
    }
    // Where the padding is noise, as from TWAMP-Light senders, so is the SSID.
    findSession(request, pureStamp ? packet.ssid() : 0);
    return reply(request, amplifies);
  }

  private boolean allows(Request request) {
    for (AddressRange range : allowed) {
      if (range.contains(request.sourceHigh, request.sourceLow)) {
        return true;
      }
    }
    return allowed.length == 0;
  }

  /**
   * Nothing marks a reply, but it has two times close together, or, if it answers one of ours, a
   * copy of our clock. Random padding passes for either about once in 10 million packets.
   */
  private boolean looksLikeReply(long wallNs) {
    return packet.holdsReply()
        && (close(packet.receiveTimeNs(wallNs), packet.sendTimeNs(wallNs))
            || close(packet.senderTimeNs(wallNs), wallNs));
  }

  private static boolean close(long oneNs, long otherNs) {
    return oneNs != ProbeOutcome.NO_TIME
        && otherNs != ProbeOutcome.NO_TIME
        && Math.abs(oneNs - otherNs) < REPLY_SPAN_NS;
  }

  private void findSession(Request request, int ssid) {
    long ports = ((long) request.sourcePort << 16) | ssid;
    session =
        sessions.slotOf(
            request.sourceHigh, request.sourceLow, ports, request.destinationId, request.arrivalNs);
    if (sessions.fresh()) {
      replies[session] = 0;
      credit[session] = 0;
      lastTrainRequest[session] = packet.sequence() - 1;
      lastReplyNs[session] = ProbeOutcome.NO_TIME;
    } else if (lastReplyNs[session] == ProbeOutcome.NO_TIME) {
      request.collectSendTimes();
    }
  }

  private Verdict reply(Request request, boolean lengthen) {
    errorEstimate = transport.errorEstimate(request.arrivalNs);
    requestBytes = request.length;
    headerBytes = Sizes.headerBytes(!Request.isIpv4(request.sourceHigh, request.sourceLow));
    tlvs.answer(packet, request.trafficClass, this);
    int count = tlvs.replies();
    int length = lengthen ? StampPacket.BASE_BYTES : tlvs.replyBytes();
    long creditBytes = creditAfter(count, length);
    credit[session] = (int) Math.max(0, Math.min(ReflectorTlvs.MOST_CREDIT_BYTES, creditBytes));
    if (count > 1) {
      lastTrainRequest[session] = packet.sequence();
      limits.charge(count - 1);
    }
    if (length > request.length) {
      request.buffer.put(request.start + request.length, noise, 0, length - request.length);
    }
    int number = settings.stateless() ? packet.sequence() : replies[session];
    packet.turnIntoReply(
        length, number, errorEstimate, clock.toWall(request.arrivalNs), request.ttl);
    tlvs.pad(packet);
    return sendAll(request, length, number, count) ? Verdict.REFLECTED : Verdict.SEND_ERROR;
  }

  /** Unless speed matters more, each reply leaves by itself and carries its own time. */
  private boolean sendAll(Request request, int length, int number, int count) {
    boolean shortTrain = count <= LONGEST_TIMED_TRAIN;
    boolean inGroups =
        count > LONGEST_UNGROUPED_TRAIN && tlvs.withoutInterval() && request.takesGroups();
    boolean sent = true;
    for (int i = 0; i < count; ) {
      if (i > 0) {
        if (shortTrain) {
          request.collectSendTimes();
        }
        packet.writeSequence(number + i);
        tlvs.followUpAgain(packet, this);
      }
      // The last goes alone, since the next reply tells when it left.
      int together = Math.min(Transport.groupPackets(length), count - 1 - i);
      if (inGroups && i >= Transport.UNGROUPED_PACKETS && together > 1) {
        inGroups = sendGroup(request, length, number + i, together);
        i += inGroups ? together : 0;
      } else {
        sent &= send(request, length, number + i, shortTrain || i == count - 1);
        i++;
      }
    }
    return sent;
  }

  private boolean sendGroup(Request request, int length, int number, int count) {
    long nowNs = clock.nowNs();
    // The first is written last, as its place is where each is made.
    for (int i = count - 1; i >= 0; i--) {
      packet.writeSequence(number + i);
      tlvs.sign(packet);
      stampAndSign(request, nowNs);
      request.buffer.put(request.start + i * length, request.buffer, request.start, length);
    }
    boolean sent = request.replyGroup(length, count, tlvs.replyDscp());
    replies[session] += sent ? count : 0;
    return sent;
  }

  private void stampAndSign(Request request, long nowNs) {
    packet.writeSendTime(clock.toWall(Math.max(request.arrivalNs, nowNs)));
    if (signer != null) {
      signer.sign(packet);
    }
  }

  private boolean send(Request request, int length, int number, boolean worthTiming) {
    tlvs.sign(packet);
    // A reply that the host refuses keeps its number, so that it is not read as a forward loss.
    replies[session]++;
    lastReplyNs[session] = ProbeOutcome.NO_TIME;
    boolean timed = worthTiming && tlvs.followUpAsked() && !settings.stateless();
    long tag =
        timed ? ((long) session << 32) | Integer.toUnsignedLong(number) : ServiceSocket.NO_TAG;
    stampAndSign(request, clock.nowNs());
    return request.reply(length, tlvs.replyDscp(), tag);
  }

  private long creditAfter(int count, int replyBytes) {
    return (long) credit[session]
        + requestBytes
        + headerBytes
        - (long) count * (replyBytes + headerBytes);
  }

  /** Without a count its replies could not be told apart, and noise must not ask for anything. */
  @Override
  public boolean shapesReplies() {
    return pureStamp && !settings.stateless();
  }

  /** A session only spends what it has sent, so the reflector amplifies nothing. */
  @Override
  public boolean grants(int count, int replyBytes) {
    boolean repeated = count > 1 && packet.sequence() == lastTrainRequest[session];
    return !repeated
        && count <= Transport.LONGEST_BURST
        && (count <= 1 || limits.haveRoomFor(count - 1))
        && replyBytes <= Math.max(requestBytes, Transport.LARGEST_PROBE_BYTES)
        && creditAfter(count, replyBytes) >= 0;
  }

  @Override
  public void onSent(long tag, long timeNs) {
    int slot = (int) (tag >>> 32);
    if (replies[slot] - 1 == (int) tag && lastReplyNs[slot] == ProbeOutcome.NO_TIME) {
      lastReplyNs[slot] = clock.toWall(timeNs);
    }
  }

  @Override
  public int replied() {
    return replies[session];
  }

  @Override
  public long previousReplyNs() {
    return lastReplyNs[session];
  }

  @Override
  public boolean clockSynchronised() {
    return (errorEstimate & SYNCHRONISED) != 0;
  }

  /** The counts. Any thread may ask; the number of sessions is then approximate. */
  public ReflectorCounts counts(long socketDrops) {
    long reflected = verdicts.get(Verdict.REFLECTED);
    long tooShort = verdicts.get(Verdict.TOO_SHORT);
    long notAllowed = verdicts.get(Verdict.NOT_ALLOWED);
    long limited = verdicts.get(Verdict.RATE_LIMITED);
    long forged = verdicts.get(Verdict.UNAUTHENTICATED);
    long loops = verdicts.get(Verdict.LOOP);
    long refused = verdicts.get(Verdict.SEND_ERROR);
    long received = reflected + tooShort + notAllowed + limited + forged + loops + refused;
    return new ReflectorCounts(
        received,
        reflected,
        tooShort,
        notAllowed,
        limited,
        forged,
        loops,
        refused,
        socketDrops,
        sessions.size(clock.nowNs()));
  }
}
