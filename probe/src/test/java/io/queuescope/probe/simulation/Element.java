package io.queuescope.probe.simulation;

import java.util.List;

/** Something that a packet passes: a link, a card, a stretch of fibre. */
public interface Element {
  void take(Packet packet);

  /** The elements one after the other. */
  static Element chain(List<? extends Element> elements) {
    if (elements.isEmpty()) {
      return packet -> packet.passed().run();
    }
    Element first = elements.get(0);
    Element rest = chain(elements.subList(1, elements.size()));
    return packet -> first.take(packet.then(() -> rest.take(packet)));
  }

  static Element delay(Clock clock, double seconds) {
    return packet -> clock.after(seconds, packet.passed());
  }

  static Element randomLoss(Clock clock, double share) {
    return packet ->
        (clock.random().nextDouble() < share ? packet.dropped() : packet.passed()).run();
  }

  /** Drops what is larger than {@code bytes}, and tells nobody. */
  static Element blackHole(int bytes) {
    return packet -> (packet.bytes() > bytes ? packet.dropped() : packet.passed()).run();
  }
}
