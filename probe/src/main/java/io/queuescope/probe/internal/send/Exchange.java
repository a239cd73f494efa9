package io.queuescope.probe.internal.send;

import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.ledger.Ledger;
import io.queuescope.probe.internal.ledger.SentProbe;
import io.queuescope.probe.internal.lookout.Lookout;
import io.queuescope.probe.internal.lookout.Notices;
import io.queuescope.probe.internal.net.IcmpError;
import io.queuescope.probe.internal.net.ProbeSocket;
import io.queuescope.probe.internal.net.Tally;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Codec;
import io.queuescope.probe.internal.protocol.Reply;
import io.queuescope.probe.internal.protocol.ReplyShaping;
import io.queuescope.probe.internal.protocol.Sizes;
import io.queuescope.probe.internal.protocol.Ssids;
import io.queuescope.probe.internal.protocol.Volley;
import io.queuescope.probe.internal.route.RouteWatch;
import io.queuescope.probe.internal.schedule.Pattern;
import io.queuescope.probe.internal.schedule.TrainMix;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import io.queuescope.probe.stamp.SenderTlvs;
import java.nio.ByteBuffer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One path's packets: puts volleys on the wire, and takes what comes back to the ledger. */
final class Exchange implements ProbeSocket.Listener, Ledger.Observer, RouteWatch.Sender {
  /** However small the socket's buffer proves, it holds a train of this length. */
  private static final int SHORTEST_LIMIT = 16;

  private final Shared shared;
  private final Transport transport;
  private final Tally<Vital> vitals;
  private final Ssids ssids;
  private final OutcomeSink sink;
  private final TrainMix trains;
  private final Ledger ledger;
  private final Connection connection;
  private final Dialer dialer;
  private final Notices notices;
  private final SecondPort secondPort;
  private final ReplyShaping shaping = new ReplyShaping();
  private final Reply reply = new Reply();

  private PathSettings settings;
  private final int ssid;
  private Codec codec;
  private volatile Lookout lookout;
  private int hopProbes;
  private int linkHeaderBytes;

  /** With many paths the sink is out of the processor's caches, so it is told at the next read. */
  private int unreportedSends;

  private boolean limitsMayHaveChanged;
  private boolean wantsTrainsBack;
  private int longestSinceDrop;
  private int longestHeld = Transport.LONGEST_BURST;

  Exchange(
      Shared shared,
      PathSettings settings,
      OutcomeSink sink,
      TrainMix trains,
      int wantedSsid,
      long firstSequence) {
    this.shared = shared;
    this.settings = settings;
    this.sink = sink;
    this.trains = trains;
    transport = shared.transport();
    vitals = shared.vitals();
    ssids = shared.ssids();
    ssid = ssids.take(wantedSsid);
    codec = Dialer.codec(transport, settings, ssid);
    long timeoutNs = settings.timeout().toNanos();
    int expectedInFlight = (int) (settings.rate() * timeoutNs / 1e9);
    ledger = new Ledger(sink, this, shared.outcome(), timeoutNs, expectedInFlight, firstSequence);
    connection = new Connection(shared, this, timeoutNs);
    dialer =
        new Dialer(shared, connection, () -> ledger.startSession(false, transport.clock().nowNs()));
    secondPort = new SecondPort(transport, ssids, this::onSecondPortLeft);
    notices = new Notices(sink);
    lookout =
        new Lookout(
            transport, shared.timers(), settings, notices, this, null, transport.clock().nowNs());
  }

  void start(long nowNs) {
    lookout.start();
    reopen(false, nowNs);
  }

  void change(PathSettings changed, long nowNs) {
    boolean moved = !changed.address().equals(settings.address());
    settings = changed;
    if (moved) {
      shaping.forget();
      codec = Dialer.codec(transport, settings, ssid);
      lookout.close();
      lookout = new Lookout(transport, shared.timers(), settings, notices, this, lookout, nowNs);
      lookout.start();
      reopen(true, nowNs);
    }
  }

  Lookout lookout() {
    return lookout;
  }

  /** Gets ready for what a plan needs beyond plain trains. */
  void prepareFor(ProbePlan plan, long nowNs) {
    // Only STAMP can ask for other replies, or open a second session unannounced.
    boolean stamp = settings.protocol() == Protocol.STAMP;
    wantsTrainsBack = stamp && !plan.reverse().isEmpty();
    secondPort.want(
        stamp
            && Stream.concat(plan.forward().stream(), plan.reverse().stream())
                .anyMatch(ProbePlan.Train::chased));
    secondPort.tend(settings, ssid, ledger.oldestOpenNs(), nowNs);
  }

  Pattern.Limits limits() {
    return new Pattern.Limits(
        shaping.works(), secondPort.usable(), longestTrain(), connection.largestPayload());
  }

  /** Whether anything was read or refused since the last call. Nothing else changes the limits. */
  boolean takeNews() {
    boolean news = limitsMayHaveChanged;
    limitsMayHaveChanged = false;
    return news;
  }

  /** Whether {@link #limits} still gives these, without making the record for every read. */
  boolean hasLimits(Pattern.Limits limits) {
    return limits.shaped() == shaping.works()
        && limits.chasing() == secondPort.usable()
        && limits.longest() == longestTrain()
        && limits.largestBytes() == connection.largestPayload();
  }

  private int longestTrain() {
    return Math.min(longestHeld, connection.longestBurst());
  }

  /** Sends a volley, and returns how many replies are due. */
  int send(Volley planned, long nowNs) {
    if (dialer.ringing()) {
      lookout.onSend(planned, false, nowNs);
      return 0;
    }
    Volley volley = wantsTrainsBack && planned.packets() > 1 ? withTrial(planned, nowNs) : planned;
    int count = volley.packets();
    int sequence = ledger.nextSequence(nowNs);
    for (int i = 0; i < count; i++) {
      SentProbe probe = ledger.add(volley.replies(), nowNs);
      int askDscp = i == count - 1 ? lookout.dscpQuestion(volley, nowNs) : SenderTlvs.NO_DSCP;
      probe.writtenStamp = codec.write(volley, i, sequence + i, askDscp, nowNs);
      probe.setSizes(volley.bytes(), planned.replyBytes(), linkHeaderBytes);
      probe.trainPosition = i;
    }
    int sent =
        connection.send(codec.headerBytes() + volley.bytes(), count, sequence, volley.grouped());
    SentProbe chaser =
        sent == count && volley.chased() ? secondPort.send(transport.clock().nowNs()) : null;
    ledger.retract(count - sent);
    if (chaser != null) {
      ledger.addChaser(chaser);
    }
    unreportedSends += chaser == null ? sent : sent + 1;
    if (sent < count) {
      limitsMayHaveChanged = true;
      report(
          connection.tooLarge() ? PathEvent.SIZE_ERROR : PathEvent.SEND_ERROR, count - sent, nowNs);
    }
    lookout.onSend(volley, sent > 0, nowNs);
    longestSinceDrop = Math.max(longestSinceDrop, volley.length());
    return sent * Math.max(1, volley.replies());
  }

  private Volley withTrial(Volley volley, long nowNs) {
    boolean signed = settings.key() != null;
    if (SenderTlvs.canAskForShortReply(volley.bytes(), signed) && shaping.takeTrial(nowNs)) {
      return new Volley(
          volley.packets(),
          volley.bytes(),
          1,
          SenderTlvs.shortReplyBytes(signed),
          volley.chased(),
          volley.grouped());
    }
    return volley;
  }

  @Override
  public boolean mayProbeHop(long nowNs) {
    return shared.hopProbes().take(nowNs);
  }

  /** It lies far from the numbers in use, since in an echo it takes their place. */
  @Override
  public int newHopToken() {
    return (ledger.lastSequence() + 0x8000 + (hopProbes++ & 0xFF)) & 0xFFFF;
  }

  @Override
  public void probeHop(int ttl, int token) {
    connection.sendWithTtl(codec.writeHopProbe(token), ttl);
  }

  private void report(PathEvent event, int times, long nowNs) {
    for (int i = 0; i < times; i++) {
      sink.onEvent(event, nowNs);
    }
  }

  /**
   * Reads the sockets, and hands over the probes whose fate is final.
   *
   * @param stopping whether no more probes will leave
   */
  void read(long nowNs, boolean stopping) {
    report(PathEvent.SENT, unreportedSends, nowNs);
    unreportedSends = 0;
    limitsMayHaveChanged = true;
    connection.poll(nowNs);
    secondPort.poll();
    // Asking costs a system call, so it waits until there may be a loss to explain.
    if (ledger.mayBookLoss(nowNs)) {
      int drops = connection.newDrops();
      if (drops > 0) {
        vitals.add(Vital.SOCKET_DROPS, drops);
        ledger.onSocketDrops(drops, nowNs);
        if (longestSinceDrop > SHORTEST_LIMIT) {
          longestHeld =
              Math.max(SHORTEST_LIMIT, longestSinceDrop - Math.min(drops, longestSinceDrop / 2));
        }
        longestSinceDrop = 0;
      }
    }
    ledger.settle(nowNs, stopping || dialer.obstacle() != null);
    lookout.tend(dialer.obstacle(), stopping, nowNs);
    secondPort.tend(settings, ssid, ledger.oldestOpenNs(), nowNs);
  }

  /** Takes another socket if this one has been silent for long, or could not be opened. */
  void renewIfStale(long nowNs) {
    if (connection.stale(nowNs) && !dialer.trying()) {
      boolean chosen = settings.protocol() == Protocol.STAMP && settings.sourcePort() == 0;
      lookout.onNewFlow();
      if (chosen && connection.localPort() != 0) {
        // Until then the old socket holds the port.
        lookout.watchOldPort(connection.localPort(), codec, nowNs + settings.timeout().toNanos());
      }
      reopen(false, nowNs);
    }
  }

  private void onSecondPortLeft(int port) {
    lookout.watchOldPort(port, codec, transport.clock().nowNs());
  }

  private void reopen(boolean newPath, long nowNs) {
    linkHeaderBytes = Sizes.headerBytes(settings);
    if (newPath || connection.isOpen()) {
      ledger.startSession(newPath, nowNs);
    }
    trains.loseCredit();
    secondPort.outdate();
    dialer.dial(settings, nowNs);
  }

  @Override
  public void onSent(int tag, long timeNs) {
    ledger.onSent(tag, timeNs);
  }

  @Override
  public void onDatagram(ByteBuffer buffer, int start, int length, long timeNs) {
    long nowNs = transport.clock().nowNs();
    Codec.Reading reading = codec.read(buffer, start, length, nowNs, reply);
    if (reading == Codec.Reading.HOP_PROBE) {
      lookout.onHopProbeAnswered(reply.sequence, timeNs);
    } else if (reading != Codec.Reading.REPLY) {
      sink.onEvent(PathEvent.STRAY, nowNs);
      if (reading == Codec.Reading.NOT_AUTHENTIC) {
        lookout.onNotAuthentic(nowNs);
      }
    } else if (ledger.onReply(reply, timeNs, nowNs) && ledger.inSession(reply.sequence)) {
      connection.heard(nowNs);
      lookout.onReply(reply, connection.receivedDscp(), nowNs);
    }
  }

  @Override
  public void onError(IcmpError error) {
    lookout.onError(error, transport.clock().nowNs());
  }

  @Override
  public void onBooked(ProbeOutcome outcome) {
    lookout.onOutcome(outcome);
  }

  @Override
  public void onAnswer(SentProbe probe, Reply answer, long nowNs) {
    lookout.onAnswer(probe, answer);
    if (probe.repliesAsked > 0) {
      shaping.onAnswer(answer.shaping, probe.repliesAsked > 1, nowNs);
      if (answer.shaping != SenderTlvs.Shaping.DONE) {
        trains.loseCredit();
      } else if (probe.repliesAsked == 1) {
        trains.earn(probe.sizeBytes - probe.replySizeBytes);
      }
    }
  }

  @Override
  public void onUnnumberedReplies(long nowNs) {
    shaping.giveUp(nowNs);
  }

  boolean settled() {
    return ledger.settled();
  }

  long untilTimeoutNs(long nowNs) {
    return ledger.untilTimeoutNs(nowNs);
  }

  /** Gives up on the probes in flight. */
  void abandon(long nowNs) {
    ledger.abandon(nowNs);
  }

  @Nullable String problem() {
    return connection.problem();
  }

  void close() {
    lookout.close();
    dialer.hangUp();
    connection.close();
    secondPort.close();
    ssids.release(ssid);
  }
}
