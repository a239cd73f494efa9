package io.queuescope.probe.simulation;

import java.util.function.DoubleSupplier;

/** Other people's packets, which enter just before a link and leave just after it. */
public final class Traffic {
  private static final int FULL_BYTES = 1514;
  private static final int ACK_BYTES = 66;
  private static final int CLUMP_PACKETS = 20;
  private static final double ROUND_TRIP_SECONDS = 0.02;

  /** Above this rate, traffic that makes only short queues is simulated just around the probes. */
  private static final double FASTEST_COUNTED_BPS = 150e6;

  /** A queue at a load of 0.7 forgets its past within this many packets, and no train is longer. */
  private static final int MEMORY_PACKETS = 60;

  /** The probes' two ports are flows 0 and 1. */
  private static final int FIRST_FLOW = 2;

  private static final Runnable NOTHING = () -> {};

  private Traffic() {}

  public static Link poisson(Link link, double load) {
    double reach =
        link.bps > FASTEST_COUNTED_BPS ? MEMORY_PACKETS * 8 * FULL_BYTES / link.bps : Double.NaN;
    if (reach > 0) {
      link.carriesUncounted(load);
    }
    return openLoop(
        link,
        1,
        () ->
            (reach > 0 ? link.clock.pause(reach) : 0)
                + gap(link, load) * link.clock.random().nextExponential());
  }

  /** Evenly spaced, as from a video encoder or another link. */
  public static Link steady(Link link, double load) {
    return openLoop(link, 1, () -> gap(link, load));
  }

  /** The acknowledgements of transfers that run the other way. */
  public static Link acknowledgements(Link link, double load) {
    return openLoop(
        link,
        1,
        ACK_BYTES,
        () -> gap(link, load) * ACK_BYTES / FULL_BYTES * link.clock.random().nextDouble(0.5, 1.5));
  }

  public static Link clumps(Link link, double load) {
    return openLoop(
        link,
        CLUMP_PACKETS,
        () -> CLUMP_PACKETS * gap(link, load) * link.clock.random().nextExponential());
  }

  /** Endless transfers that halve their window at a loss, and widen it by a packet each round. */
  public static Link transfers(Link link, int flows) {
    for (int flow = 0; flow < flows; flow++) {
      Transfer transfer = new Transfer(link, FIRST_FLOW + flow);
      transfer.window = link.bps * ROUND_TRIP_SECONDS / (8 * FULL_BYTES) / flows + 2;
      link.clock.after(link.clock.random().nextDouble(ROUND_TRIP_SECONDS), transfer::fill);
    }
    return link;
  }

  private static double gap(Link link, double load) {
    return 8 * FULL_BYTES / (load * link.bps);
  }

  private static Link openLoop(Link link, int packets, DoubleSupplier gap) {
    return openLoop(link, packets, FULL_BYTES, gap);
  }

  private static Link openLoop(Link link, int packets, int bytes, DoubleSupplier gap) {
    Packet packet = new Packet(FIRST_FLOW, bytes, NOTHING, NOTHING);
    link.clock.after(
        gap.getAsDouble(),
        new Runnable() {
          @Override
          public void run() {
            for (int sent = 0; sent < packets; sent++) {
              link.take(packet);
            }
            link.clock.after(gap.getAsDouble(), this);
          }
        });
    return link;
  }

  private static final class Transfer {
    private final Link link;
    private final int flow;
    private double window;
    private int inFlight;
    private double lastCut;

    Transfer(Link link, int flow) {
      this.link = link;
      this.flow = flow;
    }

    void fill() {
      Clock clock = link.clock;
      for (; inFlight < window; inFlight++) {
        double sent = clock.now();
        // A little chance in the round trip keeps flows from locking on to each other.
        double back = ROUND_TRIP_SECONDS * clock.random().nextDouble(1, 1.05);
        link.take(
            new Packet(
                flow,
                FULL_BYTES,
                () -> clock.after(back, this::acknowledged),
                () -> clock.after(back, () -> lost(sent))));
      }
    }

    private void acknowledged() {
      inFlight--;
      window += 1 / window;
      fill();
    }

    private void lost(double sent) {
      inFlight--;
      if (sent > lastCut) {
        lastCut = link.clock.now();
        window = Math.max(2, window / 2);
      }
      fill();
    }
  }
}
