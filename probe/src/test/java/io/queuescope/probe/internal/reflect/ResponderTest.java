package io.queuescope.probe.internal.reflect;

import static io.queuescope.probe.internal.send.SimulatedPath.MS;
import static io.queuescope.probe.internal.send.SimulatedPath.TARGET;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.queuescope.probe.internal.net.FakeHost;
import io.queuescope.probe.live.AddressRange;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.stamp.StampKey;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.probe.stamp.StampSigner;
import io.queuescope.probe.stamp.StampTime;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResponderTest {
  private static final StampKey KEY = StampKey.of(new byte[32]);
  private static final InetSocketAddress SENDER = new InetSocketAddress("192.0.2.2", 40_000);

  private long elapsedNs;
  private final FakeHost host = new FakeHost(() -> elapsedNs);
  private final ReflectorSettings.Builder settings = ReflectorSettings.on(TARGET);
  private Responder responder;

  private byte[] ask(byte[] payload, InetSocketAddress source) {
    if (responder == null) {
      responder = new Responder(settings.build(), host);
    }
    return host.ask(responder, payload, source, 5 * MS);
  }

  private static byte[] request(int length) {
    ByteBuffer head =
        ByteBuffer.allocate(14).putInt(1000).putLong(StampTime.toNtp(FakeHost.START_NS));
    return Arrays.copyOf(head.putShort((short) 1).array(), length);
  }

  private static byte[] signedRequest(StampKey key) {
    byte[] bytes = new byte[112];
    new StampSigner(key).sign(new StampPacket(true).wrap(ByteBuffer.wrap(bytes), 0, 112));
    return bytes;
  }

  private int number(byte[] payload, InetSocketAddress source) {
    return ByteBuffer.wrap(ask(payload, source)).getInt();
  }

  private long answered(int requests, String source) {
    return IntStream.range(0, requests)
        .filter(i -> ask(request(44), new InetSocketAddress(source, 2000 + i % 1000)) != null)
        .count();
  }

  @Test
  void aReplyTellsTheTtlAndHowLongItWasHeld() {
    ByteBuffer reply = ByteBuffer.wrap(ask(request(228), SENDER));

    assertThat(reply.get(40)).isEqualTo((byte) 17);
    assertThat((reply.getLong(4) - reply.getLong(16)) / 0x1p32).isCloseTo(0.005, within(1e-9));
    assertThat(Arrays.copyOfRange(reply.array(), 24, 38)).isEqualTo(request(14));
    assertThat(Arrays.copyOfRange(reply.array(), 41, 228)).containsOnly(0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReplyIsNeverLongerThanItsRequestUnlessShortOnesAreToBeAnswered(boolean answerShort) {
    settings.answerShort(answerShort);
    for (int length = 0; length <= 300; length++) {
      byte[] reply = ask(request(length), SENDER);
      int expected = length >= 41 ? length : answerShort && length >= 14 ? 44 : 0;

      assertThat(reply == null ? 0 : reply.length).as("%d bytes", length).isEqualTo(expected);
    }
    assertThat(responder.counts(0).tooShort()).isEqualTo(answerShort ? 14 : 41);
  }

  @Test
  void eachSessionIsCountedFromZeroAndForgottenAfterAQuarterOfAnHour() {
    byte[] otherSsid = request(44);
    otherSsid[15] = 9;
    InetSocketAddress otherPort = new InetSocketAddress("192.0.2.2", 40_001);

    assertThat(
            List.of(
                number(request(44), SENDER),
                number(otherSsid, SENDER),
                number(request(44), otherPort),
                number(request(44), SENDER)))
        .containsExactly(0, 0, 0, 1);
    assertThat(responder.counts(0).sessions()).isEqualTo(3);
    elapsedNs += 901_000 * MS;
    assertThat(number(request(44), SENDER)).isZero();
    assertThat(responder.counts(0).sessions()).isOne();
  }

  @Test
  void aTwampSenderWithRandomPaddingIsOneSession() {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      byte[] request = new byte[100];
      random.nextBytes(request);
      System.arraycopy(request(14), 0, request, 0, 14);

      assertThat(number(request, SENDER)).isEqualTo(i);
    }
  }

  @Test
  void aCrowdOfSendersFillsTheTableButDoesNotUnseatAnActiveOne() {
    byte[] request = request(44);
    for (int i = 0; i < 200_000; i++) {
      elapsedNs += 10_000;
      if (i % 1000 == 0) {
        assertThat(number(request(44), SENDER)).isEqualTo(i / 1000);
      }
      ByteBuffer.wrap(request).putShort(14, (short) (1 + i / 1000));
      ask(request, new InetSocketAddress(SENDER.getAddress(), 2000 + i % 1000));
    }
    assertThat(responder.counts(0).sessions()).isBetween(60_000L, 65_536L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itSurvivesAnyDatagram(boolean signed) {
    settings.key(signed ? KEY : null).answerShort(true);
    byte[] base = signed ? signedRequest(KEY) : request(44);
    byte[] likely = {0, 0, 0, 0, 1, 3, 4, 5, 7, 8, 12, 16, (byte) 0x80, (byte) 0xFF};
    Random random = new Random(1);
    for (int i = 0; i < 30_000; i++) {
      byte[] request = Arrays.copyOf(base, random.nextInt(200));
      for (int at = i % 4 == 0 ? 0 : base.length; at < request.length; at++) {
        request[at] = likely[random.nextInt(likely.length)];
      }
      byte[] reply = ask(request, SENDER);

      assertThat(reply == null || reply.length <= Math.max(44, request.length)).isTrue();
    }
    assertThat(responder.counts(0).received()).isEqualTo(30_000);
    assertThat(responder.counts(0).reflected()).isGreaterThan(5_000);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void twoReflectorsDoNotBounceAPacketWhateverTheirClocksSay(boolean signed) {
    settings.key(signed ? KEY : null);
    FakeHost otherHost = new FakeHost(() -> elapsedNs);
    otherHost.wallOffsetNs = -86_400_000 * MS;
    byte[] reply = ask(signed ? signedRequest(KEY) : request(44), TARGET);
    Responder other = new Responder(settings.build(), otherHost);

    assertThat(otherHost.ask(other, reply, TARGET, 0)).isNull();
    assertThat(other.counts(0).loops()).isOne();
  }

  @Test
  void neitherDoesAForeignReflectorWithoutAClockNorAnEchoService() {
    byte[] ours = ask(request(44), TARGET);
    byte[] theirs = new byte[44];
    System.arraycopy(ours, 0, theirs, 24, 14);

    assertThat(ask(theirs, TARGET)).isNull();
    assertThat(ask(ours, TARGET)).isNull();
    assertThat(ask(request(44), new InetSocketAddress("192.0.2.2", 19))).isNull();
  }

  @Test
  void withAKeyOnlyRequestsSignedWithItAreAnswered() {
    settings.key(KEY);

    assertThat(ask(request(44), SENDER)).isNull();
    assertThat(ask(request(112), SENDER)).isNull();
    assertThat(ask(signedRequest(StampKey.of(Arrays.copyOf(new byte[] {1}, 32))), SENDER)).isNull();
    assertThat(number(signedRequest(KEY), SENDER)).isZero();
    assertThat(responder.counts(0).unauthenticated()).isEqualTo(3);
    assertThat(settings.build().toString()).contains("key=(secret)");
  }

  @ParameterizedTest
  @CsvSource({
    "10.0.0.0/8, 10.255.0.1, 1",
    "10.0.0.0/8, 11.0.0.0, 0",
    "192.0.2.77/25, 192.0.2.127, 1",
    "192.0.2.77/25, 192.0.2.128, 0",
    "192.0.2.7, 192.0.2.7, 1",
    "192.0.2.7, 192.0.2.6, 0",
    "0.0.0.0/0, 203.0.113.1, 1",
    "0.0.0.0/0, 2001:db8::1, 0",
    "::/0, 203.0.113.1, 0",
    "::/0, ::1, 1",
    "2001:db8::/64, 2001:db8::ffff:0:0:1, 1",
    "2001:db8::/65, 2001:db8::ffff:0:0:1, 0",
    "2001:db8::/32, 2001:db9::1, 0",
    "::ffff:10.0.0.0/104, 10.1.2.3, 1",
  })
  void theAllowListAdmitsItsRangesAlone(String range, String source, int expected) {
    settings.allow(List.of(AddressRange.parse(range)));

    assertThat(answered(1, source)).isEqualTo(expected);
  }

  @Test
  void aSourceOverItsLimitDoesNotUseUpTheOthers() {
    settings.sourceRate(100).totalRate(250);

    assertThat(answered(1000, "2001:db8::1")).isEqualTo(100);
    assertThat(answered(1000, "2001:db8::2")).as("the same /64").isZero();
    assertThat(answered(1000, "192.0.2.2")).isEqualTo(100);
    assertThat(answered(1000, "192.0.2.3")).isEqualTo(50);
    elapsedNs += 200 * MS;
    assertThat(answered(1000, "192.0.2.2")).isEqualTo(20);
    assertThat(responder.counts(0).rateLimited()).isEqualTo(5000 - 270);
  }

  @Test
  void theDefaultLimitsLetAThousandPathsFromOneAddressThrough() {
    assertThat(answered(112_000, "192.0.2.2")).isEqualTo(112_000);
  }

  /** A request with a Reflected Test Packet Control TLV, written from the RFC's layout. */
  private static byte[] asking(int sequence, int length, int replyBytes, int replies, int gapNs) {
    ByteBuffer bytes = ByteBuffer.wrap(request(length)).putInt(0, sequence).position(44);
    bytes.putInt(0x800C0008).putShort((short) replyBytes).putShort((short) replies).putInt(gapNs);
    if (bytes.remaining() >= 4) {
      bytes.putShort((short) 0x8001).putShort((short) (bytes.remaining() - 2));
    }
    return bytes.array();
  }

  private List<byte[]> askForAll(byte[] payload) {
    responder = responder == null ? new Responder(settings.build(), host) : responder;
    return host.askForAll(responder, payload, SENDER, 0);
  }

  @Test
  void repliesAreShapedAsAskedOnceTheSessionHasPaidForThem() {
    assertThat(askForAll(asking(0, 56, 500, 2, 0)))
        .singleElement()
        .matches(reply -> reply.length == 56 && reply[44] == 0x10);
    assertThat(askForAll(asking(1, 1400, 0, 1, 0)))
        .singleElement()
        .matches(reply -> reply.length == 56 && reply[44] == 0);
    assertThat(askForAll(asking(2, 56, 100, 2, 1_000_000))).as("paced").hasSize(1);

    List<byte[]> train = askForAll(asking(3, 56, 197, 2, 0));
    assertThat(train)
        .extracting(ByteBuffer::wrap)
        .allMatch(reply -> reply.capacity() == 200 && reply.getInt(56) == 0x0001008C)
        .extracting(reply -> reply.getInt(0) + " for " + reply.getInt(24))
        .containsExactly("3 for 3", "4 for 3");
    assertThat(askForAll(asking(3, 56, 197, 2, 0))).as("a copy of the request").hasSize(1);
    assertThat(askForAll(asking(4, 56, 0, 0, 0))).isEmpty();
  }

  @Test
  void noSeriesOfRequestsGetsMoreBytesBackThanItSent() {
    Random random = new Random(5);
    long balance = 0;
    int trains = 0;
    for (int i = 0; i < 20_000; i++) {
      int replyBytes = random.nextInt(1 << random.nextInt(17));
      int count = random.nextInt(1 << random.nextInt(10));
      byte[] request = asking(i, 56 + random.nextInt(1400), replyBytes, count, 0);
      request[44 + random.nextInt(request.length - 44)] ^= (byte) random.nextInt(256);
      List<byte[]> replies = askForAll(request);
      balance += request.length + 42 - replies.stream().mapToInt(reply -> reply.length + 42).sum();
      trains += replies.size() > 1 ? 1 : 0;
      assertThat(balance).isNotNegative();
    }
    assertThat(trains).isGreaterThan(1000);
  }

  @Test
  void aLongReplyHoldsNothingOfAnEarlierPacket() {
    byte[] earlier = request(1400);
    Arrays.fill(earlier, 48, 1400, (byte) 0x5A);
    askForAll(asking(0, 1400, 0, 1, 0));
    ask(earlier, new InetSocketAddress("192.0.2.3", 40_000));

    byte[] reply = askForAll(asking(1, 56, 1200, 1, 0)).get(0);
    assertThat(reply).hasSize(1200);
    assertThat(IntStream.range(60, 1200).filter(at -> reply[at] == 0x5A).count()).isLessThan(40);
  }

  @Test
  void whatIsTurnedAwayIsToldAtOnceAndThenOnceAMinuteForEachReason() {
    settings.key(KEY);
    ask(request(112), SENDER);
    assertThat(responder.newRejections())
        .containsExactly(
            "did not answer 1 packet, from 192.0.2.2:40000: not signed with this reflector's key");

    ask(request(112), SENDER);
    ask(request(112), new InetSocketAddress("2001:db8::7", 5));
    elapsedNs += 59_000 * MS;
    assertThat(responder.newRejections()).isEmpty();
    elapsedNs += 1000 * MS;
    assertThat(responder.newRejections())
        .singleElement()
        .asString()
        .contains("2 packets, the last from [2001:db8::7]:5:");
  }
}
