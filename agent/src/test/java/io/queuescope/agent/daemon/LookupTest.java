package io.queuescope.agent.daemon;

import static io.netty.util.NetUtil.createInetAddressFromIpAddressString;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.agent.config.Target;
import io.queuescope.agent.config.Target.Family;
import io.queuescope.probe.live.HostPort;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LookupTest implements Resolver {
  private static final long SECOND = 1_000_000_000L;
  private static final InetSocketAddress ONE =
      new InetSocketAddress(createInetAddressFromIpAddressString("127.0.0.2"), 862);
  private static final InetSocketAddress TWO =
      new InetSocketAddress(createInetAddressFromIpAddressString("127.0.0.3"), 862);
  private static final InetSocketAddress SIX =
      new InetSocketAddress(createInetAddressFromIpAddressString("::1"), 862);

  private final Lookup lookup = new Lookup(this, Runnable::run);
  private List<InetSocketAddress> records = List.of(ONE, SIX);
  private List<InetSocketAddress> routed = List.of(ONE, TWO, SIX);

  @Override
  public List<InetSocketAddress> addresses(HostPort name) throws UnknownHostException {
    if (records.isEmpty()) {
      throw new UnknownHostException("no such host");
    }
    return records;
  }

  @Override
  public boolean hasRoute(InetSocketAddress address) {
    return routed.contains(address);
  }

  @Test
  void takesTheFamilyThatThisHostCanReach() {
    routed = List.of(SIX);
    assertThat(at(0, Family.AUTO)).containsExactly(SIX);
    routed = List.of(ONE);
    assertThat(at(30 * SECOND, Family.AUTO)).containsExactly(ONE);
  }

  @Test
  void movesOnFromDeadAddressesThroughAllOfThemAndStaysWhereItArrives() {
    records = List.of(TWO, SIX, ONE);
    assertThat(at(0, Family.AUTO)).containsExactly(TWO);
    lookup.moveOnFrom(TWO);
    lookup.moveOnFrom(TWO);
    assertThat(at(30 * SECOND, Family.AUTO)).containsExactly(SIX);
    lookup.moveOnFrom(SIX);
    assertThat(at(60 * SECOND, Family.AUTO)).containsExactly(ONE);
  }

  @Test
  void aFamilyCanBeForcedAndItsAbsenceIsExplained() {
    assertThat(at(0, Family.IPV6)).containsExactly(SIX);
    records = List.of(ONE);
    at(30 * SECOND, Family.IPV6);
    assertThat(lookup.problem()).contains("no IPv6 address");
  }

  @Test
  void looksAgainAtTheRefreshAndIgnoresRotation() {
    at(0, Family.AUTO);
    records = List.of(TWO, ONE);
    assertThat(at(30 * SECOND, Family.AUTO)).containsExactly(ONE);
    records = List.of(TWO);
    assertThat(at(60 * SECOND - 1, Family.AUTO)).containsExactly(ONE);
    assertThat(at(60 * SECOND, Family.AUTO)).containsExactly(TWO);
  }

  @Test
  void aFailureKeepsTheLastAddressAndIsSoonTriedAgain() {
    at(0, Family.AUTO);
    records = List.of();
    assertThat(at(30 * SECOND, Family.AUTO)).containsExactly(ONE);
    records = List.of(new InetSocketAddress(createInetAddressFromIpAddressString("0.0.0.0"), 862));
    assertThat(at(35 * SECOND, Family.AUTO)).containsExactly(ONE);
    assertThat(lookup.failures()).isEqualTo(2);
  }

  @Test
  void aLookupThatHangsIsNotStartedTwiceAndHoldsUpNoLiteral() {
    List<Runnable> hanging = new ArrayList<>();
    Lookup slow = new Lookup(this, hanging::add);
    slow.poll(target("far", Family.AUTO), 0);
    slow.poll(target("far", Family.AUTO), 100 * SECOND);
    assertThat(new Lookup(this, hanging::add).poll(target("127.0.0.2", Family.AUTO), 0)).isTrue();
    assertThat(hanging).hasSize(1);
  }

  private List<InetSocketAddress> at(long nowNs, Family family) {
    lookup.poll(target("far", family), nowNs);
    return lookup.addresses();
  }

  private static Target.Address target(String host, Family family) {
    return new Target.Address(new HostPort(host, 862), family, Duration.ofSeconds(30), false);
  }
}
