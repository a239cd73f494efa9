package io.queuescope.probe.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.queuescope.collector.Fate;
import io.queuescope.collector.OutcomeSink;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.ProbeOutcome.Role;
import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.send.Journal;
import io.queuescope.probe.stamp.StampKey;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Real sockets, with kernel timestamps where this host has them and on the plain channel. */
@Timeout(120)
class LoopbackTest {
  private static final Duration PATIENT = Duration.ofSeconds(20);

  private final Journal journal = new Journal();
  private ProbeEngine engine;

  @AfterEach
  void close() {
    engine.close();
    assertThat(engine.health().paths()).isZero();
  }

  private void start(Timestamps timestamps) {
    engine = ProbeEngine.start(timestamps == Timestamps.KERNEL ? Timestamps.AUTO : timestamps);
    assumeTrue(engine.health().fallbackReason() == null, engine.health().fallbackReason());
  }

  private static ReflectorSettings.Builder on(String host, int port) throws IOException {
    InetAddress address = InetAddress.getByName(host);
    assumeTrue(
        !host.contains(":")
            || NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null);
    return ReflectorSettings.on(new InetSocketAddress(address, port));
  }

  private static void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      assertThat(Thread.currentThread().isInterrupted()).as("out of time").isFalse();
      LockSupport.parkNanos(10_000_000);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "KERNEL, 127.0.0.1, 127.0.0.1, false",
    "KERNEL, ::1, ::1, true",
    "KERNEL, ::, 127.0.0.1, false",
    "USER, 0.0.0.0, 127.0.0.1, true",
    "USER, ::, ::1, false"
  })
  void everyProbeComesBackWithItsFourTimesInOrder(
      Timestamps timestamps, String listen, String host, boolean signed) throws IOException {
    start(timestamps);
    StampKey key = signed ? StampKey.of(new byte[16]) : null;
    Reflector reflector = engine.reflect(on(listen, 0).key(key).build());
    InetSocketAddress target = new InetSocketAddress(host, reflector.address().getPort());
    LivePath path =
        engine.add(
            PathSettings.to(target).rate(200).trainRate(20).timeout(PATIENT).key(key).build(),
            journal);
    await(() -> journal.entries().stream().anyMatch(entry -> entry.position() == 3));
    path.stop().join();

    assertThat(journal.entries())
        .allMatch(entry -> entry.fate() == Fate.RECEIVED)
        .allMatch(
            entry ->
                entry.t1() <= entry.t2() && entry.t2() <= entry.t3() && entry.t3() <= entry.t4());
    assertThat(reflector.counts().reflected())
        .isEqualTo(journal.entries().size())
        .isEqualTo(journal.count(PathEvent.SENT));
    assertThat(journal.source.timestamps()).isEqualToIgnoringCase(timestamps.name());
    assertThat(engine.health().internalErrors()).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = {"KERNEL", "USER"})
  void itSurvivesPortUnreachableAndResumesWhenTheReflectorIsBack(Timestamps timestamps)
      throws IOException {
    start(timestamps);
    Reflector first = engine.reflect(on("127.0.0.1", 0).build());
    assertThatThrownBy(() -> engine.reflect(ReflectorSettings.on(first.address()).build()))
        .hasMessageContaining("cannot listen on 127.0.0.1:")
        .hasMessageContaining("choose another");
    first.close();
    engine.reflect(ReflectorSettings.on(first.address()).build()).close();
    engine.add(
        PathSettings.to(first.address())
            .rate(300)
            .trainRate(30)
            .timeout(Duration.ofMillis(200))
            .build(),
        journal);
    await(() -> journal.lost() > 20);
    engine.reflect(ReflectorSettings.on(first.address()).build());
    await(() -> journal.count(Fate.RECEIVED) > 20);

    assertThat(journal.count(PathEvent.SEND_ERROR) + journal.count(PathEvent.BAD_TIMESTAMP))
        .isZero();
    assertThat(journal.count(Fate.LOST_REVERSE)).isLessThanOrEqualTo(journal.count(PathEvent.LATE));
  }

  @ParameterizedTest
  @CsvSource({"127.0.0.1, false", "::1, true"})
  void trainsInGroupsArriveWholeBothWaysWithOneSendTimeForAGroup(String host, boolean signed)
      throws IOException {
    start(Timestamps.KERNEL);
    StampKey key = signed ? StampKey.of(new byte[16]) : null;
    Reflector reflector = engine.reflect(on(host, 0).key(key).build());
    LivePath path =
        engine.add(
            PathSettings.to(reflector.address())
                .rate(400)
                .trainRate(100)
                .adapt(true)
                .timeout(PATIENT)
                .key(key)
                .build(),
            journal);
    List<ProbePlan.Train> trains =
        List.of(
            new ProbePlan.Train(0.5, 30, null, false, true),
            new ProbePlan.Train(0.5, null, null, false));
    path.follow(new ProbePlan(trains, trains, null));
    await(() -> endOfLongTrain(Role.PROBE) >= 0 && endOfLongTrain(Role.EXTRA_REPLY) >= 0);
    path.stop().join();

    assertThat(journal.entries())
        .allMatch(
            entry ->
                entry.fate() == Fate.RECEIVED
                    && entry.t1() <= entry.t2()
                    && entry.t3() <= entry.t4());
    // Four leave alone, then three groups of eight; then a pair out, and two singles back.
    int out = endOfLongTrain(Role.PROBE);
    assertThat(
            journal.entries().subList(out - 29, out + 1).stream().map(Journal.Entry::t1).distinct())
        .hasSize(8);
    int back = endOfLongTrain(Role.EXTRA_REPLY);
    assertThat(
            journal.entries().subList(back - 29, back + 1).stream()
                .map(Journal.Entry::t3)
                .distinct())
        .hasSize(9);
    assertThat(journal.count(PathEvent.STRAY) + journal.count(PathEvent.DUPLICATE)).isZero();
  }

  private int endOfLongTrain(Role role) {
    return journal.entries().stream()
        .map(entry -> entry.role() == role && entry.position() == 29)
        .toList()
        .indexOf(true);
  }

  @ParameterizedTest
  @CsvSource({"0.0.0.0", "::"})
  void aWildcardReflectorAnswersFromTheAddressThatWasProbed(String wildcard) throws IOException {
    start(Timestamps.KERNEL);
    int port = engine.reflect(on(wildcard, 0).build()).address().getPort();
    try (DatagramSocket socket = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0))) {
      socket.setSoTimeout(60_000);
      socket.send(
          new DatagramPacket(new byte[60_000], 60_000, new InetSocketAddress("127.0.0.2", port)));
      DatagramPacket reply = new DatagramPacket(new byte[65_000], 65_000);
      socket.receive(reply);

      assertThat(reply.getSocketAddress()).isEqualTo(new InetSocketAddress("127.0.0.2", port));
      assertThat(reply.getLength()).isEqualTo(60_000);
    }
  }

  @Test
  void aPauseOfThePacketThreadIsNotReadAsDelay() throws IOException {
    start(Timestamps.KERNEL);
    try (ProbeEngine far = ProbeEngine.start(Timestamps.KERNEL)) {
      Reflector reflector = far.reflect(on("127.0.0.1", 0).build());
      LivePath path =
          engine.add(
              PathSettings.to(reflector.address()).trainRate(0).timeout(PATIENT).build(), journal);
      await(() -> journal.count(PathEvent.SENT) > 0);
      far.runAndWait(() -> await(() -> journal.count(PathEvent.SENT) > 60));
      path.stop().join();
    }

    List<Journal.Entry> held =
        journal.entries().stream().filter(entry -> entry.t3() - entry.t2() > 100_000_000).toList();
    assertThat(held).isNotEmpty();
    assertThat(held.stream().filter(entry -> entry.roundTripNs() < entry.t3() - entry.t2()).count())
        .isGreaterThan(held.size() / 2);
    assertThat(journal.lost()).isZero();
  }

  @Test
  void whatAPausedReflectorsSocketDropsIsCounted() throws IOException {
    start(Timestamps.KERNEL);
    Reflector reflector = engine.reflect(on("127.0.0.1", 0).build());
    int sent = 1000;
    try (DatagramSocket socket = new DatagramSocket()) {
      DatagramPacket large = new DatagramPacket(new byte[60_000], 60_000, reflector.address());
      CompletableFuture<Void> allSent = new CompletableFuture<>();
      engine.run(allSent::join);
      try {
        for (int i = 0; i < sent; i++) {
          socket.send(large);
        }
      } finally {
        allSent.complete(null);
      }
      await(() -> reflector.counts().received() + reflector.counts().socketDrops() == sent);
    }

    assertThat(reflector.counts().socketDrops()).isPositive();
  }

  @ParameterizedTest
  @EnumSource(names = {"KERNEL", "USER"})
  void manyPathsShareTheLoopAndASinkThatThrowsHarmsNoOther(Timestamps timestamps)
      throws IOException {
    start(timestamps);
    Reflector reflector = engine.reflect(on("127.0.0.1", 0).build());
    PathSettings settings =
        PathSettings.to(reflector.address()).rate(10).trainRate(0).timeout(PATIENT).build();
    engine.add(settings, new Broken());
    List<Journal> journals = new ArrayList<>();
    List<LivePath> paths = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      journals.add(new Journal());
      paths.add(engine.add(settings, journals.get(i)));
    }
    assertThat(engine.health().paths()).isEqualTo(101);
    await(
        () ->
            engine.health().internalErrors() > 1
                && journals.stream().allMatch(each -> each.count(PathEvent.SENT) > 0));
    paths.stream().map(LivePath::stop).toList().forEach(CompletableFuture::join);

    assertThat(journals).allMatch(each -> each.count(Fate.RECEIVED) == each.count(PathEvent.SENT));
  }

  @ParameterizedTest
  @EnumSource(names = {"KERNEL", "USER"})
  void pathsMayPinOnePortUnlessTheyHaveTheSameTarget(Timestamps timestamps) throws IOException {
    start(timestamps);
    InetSocketAddress one = engine.reflect(on("127.0.0.1", 0).build()).address();
    InetSocketAddress other = engine.reflect(on("127.0.0.1", 0).build()).address();
    int port;
    try (DatagramSocket free = new DatagramSocket()) {
      port = free.getLocalPort();
    }
    Journal toOther = new Journal();
    Journal twin = new Journal();
    LivePath first = engine.add(PathSettings.to(one).sourcePort(port).build(), journal);
    engine.add(PathSettings.to(other).sourcePort(port).build(), toOther);
    LivePath second = engine.add(PathSettings.to(one).sourcePort(port).build(), twin);

    assertThat(second.problem()).contains("another path to that target");
    await(() -> journal.count(Fate.RECEIVED) > 0 && toOther.count(Fate.RECEIVED) > 0);
    first.stop().join();
    await(() -> twin.count(Fate.RECEIVED) > 0);
    assertThat(second.problem()).isNull();
  }

  @ParameterizedTest
  @EnumSource(names = {"KERNEL", "USER"})
  void aTwampSessionIsSetUpAgainWhenTheServerDropsItAndIsStoppedAtTheEnd(Timestamps timestamps)
      throws IOException {
    start(timestamps);
    try (TwampServer server =
        new TwampServer(engine.reflect(on("127.0.0.1", 0).build()).address().getPort())) {
      LivePath path =
          engine.add(
              PathSettings.to(server.start())
                  .protocol(Protocol.TWAMP)
                  .dscp(46)
                  .timeout(PATIENT)
                  .build(),
              journal);
      await(() -> journal.count(Fate.RECEIVED) > 0);
      server.behindNat = true;
      server.dropClient();
      await(() -> server.requests.size() >= 3 && journal.findings().isEmpty());
      long received = journal.count(Fate.RECEIVED);
      await(() -> journal.count(Fate.RECEIVED) > received + 5);
      path.stop().join();
      await(() -> !server.lastCommands.isEmpty());

      ByteBuffer request = server.requests.get(0);
      assertThat(request.getInt(0)).as("Request-TW-Session for IPv4").isEqualTo(0x05040000);
      assertThat(List.of(request.getInt(16), request.getInt(32))).containsOnly(0x7F000001);
      assertThat(request.getInt(64)).as("padding").isEqualTo(64 - 14);
      assertThat(request.get(84)).as("DSCP").isEqualTo((byte) 46);
      assertThat(server.lastCommands).as("Stop-Sessions").containsOnly(3);
      assertThat(journal.source.protocol()).isEqualTo("twamp");
      assertThat(journal.lost() + engine.health().internalErrors()).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 0, 0, does not serve this host",
    "6, 0, 0, 0, requires authentication",
    "1, 5, 0, 0, refused the connection: it has no resources free",
    "1, 0, 4, 0, refused the session: its limits never allow it",
    "1, 0, 0, 2, refused to start the session: it had an internal error"
  })
  void aTwampServersRefusalIsNamed(int modes, int connection, int session, int begin, String text)
      throws IOException {
    start(Timestamps.AUTO);
    try (TwampServer server = new TwampServer(9)) {
      server.modes = modes;
      server.serverAccept = connection;
      server.sessionAccept = session;
      server.startAccept = begin;
      engine.add(PathSettings.to(server.start()).protocol(Protocol.TWAMP).build(), journal);
      await(() -> !journal.findings().isEmpty());

      assertThat(journal.findings().get(0))
          .startsWith("refused: the TWAMP server at 127.0.0.1:")
          .contains(text);
      assertThat(journal.count(PathEvent.SENT)).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({"KERNEL, STAMP, UDP", "USER, STAMP, UDP", "KERNEL, TWAMP, TCP", "USER, TWAMP, TCP"})
  void aClosedPortIsNamed(Timestamps timestamps, Protocol protocol, String kind)
      throws IOException {
    start(timestamps);
    InetSocketAddress closed;
    try (ServerSocket tcp = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
        DatagramSocket udp = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0))) {
      closed =
          (InetSocketAddress)
              (protocol == Protocol.TWAMP
                  ? tcp.getLocalSocketAddress()
                  : udp.getLocalSocketAddress());
    }
    engine.add(PathSettings.to(closed).protocol(protocol).timeout(PATIENT).build(), journal);
    await(() -> !journal.findings().isEmpty());

    assertThat(journal.findings().get(0))
        .startsWith("port_closed: " + kind + " port " + closed.getPort() + " is closed");
  }

  private static final class Broken implements OutcomeSink {
    @Override
    public void onOutcome(ProbeOutcome outcome) {
      throw new IllegalStateException("this sink is broken on purpose");
    }

    @Override
    public void onEvent(PathEvent event, long timeNs) {}

    @Override
    public void onSource(PathSource source) {}
  }
}
