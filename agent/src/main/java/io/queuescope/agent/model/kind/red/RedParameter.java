package io.queuescope.agent.model.kind.red;

import io.queuescope.agent.input.Unit;
import io.queuescope.collector.Quantities;
import io.queuescope.models.red.Link;
import io.queuescope.models.red.TcpRed;
import java.util.Locale;

/**
 * What a {@code red} scenario can sweep. {@code packetBits} relates capacity to the service rate.
 */
enum RedParameter {
  RTT(Unit.SECONDS, "rtt_seconds"),
  FLOWS(Unit.NUMBER, "flows"),
  CAPACITY(Unit.BITS_PER_SECOND, "capacity_bps"),
  WEIGHT(Unit.NUMBER, "weight"),
  MAX_PROBABILITY(Unit.NUMBER, "max_probability");

  final Unit unit;
  final String resultKey;

  RedParameter(Unit unit, String resultKey) {
    this.unit = unit;
    this.resultKey = resultKey;
  }

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  double of(TcpRed tcp, double packetBits) {
    return switch (this) {
      case RTT -> tcp.rttSeconds();
      case FLOWS -> tcp.flows();
      case CAPACITY -> tcp.link().serviceRatePps() * packetBits;
      case WEIGHT -> tcp.red().weight();
      case MAX_PROBABILITY -> tcp.red().maxProbability();
    };
  }

  TcpRed set(TcpRed tcp, double value, double packetBits) {
    Link link = tcp.link();
    return switch (this) {
      case RTT -> new TcpRed(link, tcp.red(), tcp.flows(), value);
      case FLOWS -> new TcpRed(link, tcp.red(), value, tcp.rttSeconds());
      case CAPACITY ->
          new TcpRed(
              new Link(link.service(), value / packetBits, link.bufferPackets()),
              tcp.red(),
              tcp.flows(),
              tcp.rttSeconds());
      case WEIGHT -> tcp.with(tcp.red().withWeight(value));
      case MAX_PROBABILITY -> tcp.with(tcp.red().withMaxProbability(value));
    };
  }

  String format(double value) {
    return switch (this) {
      case RTT -> Quantities.seconds(value);
      case CAPACITY -> Quantities.bitRate(value);
      case FLOWS, WEIGHT, MAX_PROBABILITY -> Quantities.number(value);
    };
  }
}
