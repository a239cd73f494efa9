package io.queuescope.testbed.field;

import java.util.ArrayList;
import java.util.List;

/** A chain of routers between a prober and its target, and how it is probed. Immutable. */
public final class FieldPath {
  private static final int USUAL_RTT_MS = 20;

  /** What the routers and both ends' kernels add to the round trip. */
  private static final double FORWARDING_MS = 0.05;

  private final String name;
  private final List<Link> out;
  private List<Link> back = List.of();
  private int rttMs = USUAL_RTT_MS;
  private int moderationMicros;
  private boolean neverEmpty;
  private boolean pinged;

  /**
   * A link in its place.
   *
   * @param device {@code out} or {@code back}: the direction, and the sending device's name
   * @param hop counts from 1 at the prober, in both directions
   */
  record Placed(String device, int hop, Link link) {
    int sendingRouter() {
      return device.equals("out") ? hop - 1 : hop;
    }

    int receivingRouter() {
      return device.equals("out") ? hop : hop - 1;
    }
  }

  /** With these links on the way out, and no limit on the way back. */
  FieldPath(String name, Link... out) {
    this.name = name;
    this.out = List.of(out);
  }

  /** The same hops, in the same order, on the way back. */
  FieldPath back(Link... links) {
    FieldPath path = copy(name);
    path.back = List.of(links);
    return path;
  }

  FieldPath rtt(int ms) {
    FieldPath path = copy(name);
    path.rttMs = ms;
    return path;
  }

  /** Both ends' cards hand packets over in batches, this long after the first. */
  FieldPath moderated(int micros) {
    FieldPath path = copy(name);
    path.moderationMicros = micros;
    return path;
  }

  /** The queue may never empty, so the prober is told the base delay, as an agent remembers it. */
  FieldPath neverEmpty() {
    FieldPath path = copy(name);
    path.neverEmpty = true;
    return path;
  }

  /** Probed with ICMP echoes, with no reflector. */
  FieldPath pinged() {
    FieldPath path = copy(name + "-icmp");
    path.pinged = true;
    return path;
  }

  public String name() {
    return name;
  }

  public boolean isPinged() {
    return pinged;
  }

  int rttMs() {
    return rttMs;
  }

  int moderationMicros() {
    return moderationMicros;
  }

  int hops() {
    return Math.max(out.size(), back.size());
  }

  List<Placed> links() {
    List<Placed> links = new ArrayList<>();
    for (int i = 0; i < out.size(); i++) {
      links.add(new Placed("out", i + 1, out.get(i)));
    }
    for (int i = 0; i < back.size(); i++) {
      links.add(new Placed("back", i + 1, back.get(i)));
    }
    return links.stream().filter(placed -> !placed.link.equals(Link.OPEN)).toList();
  }

  /** The command that probes it inside the machine. */
  String probeCommand(int seconds) {
    return "/probe %s %s %s".formatted(Network.FAR, pinged ? "icmp" : "stamp", seconds)
        + (pinged ? " --rate 100" : "")
        + (neverEmpty ? " --base-delay " + (rttMs + FORWARDING_MS) + "ms" : "");
  }

  @Override
  public String toString() {
    return name;
  }

  private FieldPath copy(String newName) {
    FieldPath path = new FieldPath(newName, out.toArray(Link[]::new));
    path.back = back;
    path.rttMs = rttMs;
    path.moderationMicros = moderationMicros;
    path.neverEmpty = neverEmpty;
    path.pinged = pinged;
    return path;
  }
}
