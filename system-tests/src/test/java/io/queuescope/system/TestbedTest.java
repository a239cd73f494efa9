package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.queuescope.testbed.Await;
import io.queuescope.testbed.Bottleneck;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Prometheus;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The other tests take the testbed's word as the truth, so it is checked too. */
class TestbedTest {
  @Test
  void anOverloadedBottleneckCarriesItsCapacityAndKeepsItsBufferWhenThatChanges() {
    try (Lab lab = new Lab()) {
      Bottleneck link = new Bottleneck(lab, 4_000_000, Bottleneck.Buffer.packets(40));
      link.startCrossTraffic(1.5, Duration.ofMinutes(2), 1000);
      link.setCapacity(2_000_000);
      Bottleneck.Counts before = link.counts();
      Await.pause(Duration.ofSeconds(5));
      Bottleneck.Truth truth = link.truthSince(before);

      assertThat(truth.crossPps()).isCloseTo(750, withinPercentage(25));
      assertThat(truth.crossBps() / truth.crossPps()).isCloseTo(8000, withinPercentage(5));
      assertThat(truth.utilization()).isCloseTo(1, withinPercentage(25));
      assertThat(link.fifo().at("/options/limit").asInt()).isEqualTo(40);
      assertThat(link.fifo().path("drops").asLong()).isPositive();
      assertThat(link.near().runLine("ip route show default")).isEmpty();
    }
  }

  @Test
  void closingALabEndsItsProcessesAndRemovesItsNamespaces() {
    Host host;
    Child sleeper;
    try (Lab lab = new Lab()) {
      host = lab.host("alone");
      sleeper = host.start("sleep", 300);
      assertThat(lab.machine().runLine("ip netns list")).contains(host.namespace());
    }
    assertThat(sleeper.alive()).isFalse();
    try (Lab lab = new Lab()) {
      assertThat(lab.machine().runLine("ip netns list")).doesNotContain(host.namespace());
    }
  }

  @Test
  void aQueryThatPrometheusRefusesFailsInsteadOfLookingEmpty() {
    try (Lab lab = new Lab()) {
      Prometheus prometheus = Prometheus.scraping(lab.host("alone"));

      assertThat(prometheus.value("vector(1) + 2")).hasValue(3);
      assertThat(prometheus.value("no_such_series")).isEmpty();
      assertThatThrownBy(() -> prometheus.query("sum(")).hasMessageContaining("parse error");
    }
  }
}
