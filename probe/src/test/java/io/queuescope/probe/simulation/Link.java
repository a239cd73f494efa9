package io.queuescope.probe.simulation;

/**
 * A link of some rate, which counts what it is offered and what it carries. Those are the truth.
 */
public abstract class Link implements Element {
  final Clock clock;
  double bps;
  private double offeredBits;
  private double carriedBits;

  /** The load of traffic that is simulated only around the probes, and so cannot be counted. */
  private double uncountedLoad = Double.NaN;

  private Link(Clock clock, double bps) {
    this.clock = clock;
    this.bps = bps;
  }

  /** A line, on which each packet takes its time. */
  public static Link line(Clock clock, double bps, Buffer buffer) {
    return new Server(clock, bps, buffer, 0);
  }

  /** A shaper, which sends a packet at once while it has tokens, and then owes them. */
  public static Link shaper(Clock clock, double bps, int burstBytes, Buffer buffer) {
    return new Server(clock, bps, buffer, burstBytes);
  }

  public static Link policer(Clock clock, double bps, int burstBytes) {
    return new Link(clock, bps) {
      private double fullAt;

      @Override
      void admit(Packet packet) {
        double after = Math.max(fullAt, clock.now()) + 8 * packet.bytes() / bps;
        boolean conforms = after - clock.now() <= 8 * burstBytes / bps;
        fullAt = conforms ? after : fullAt;
        (conforms ? packet.passed() : packet.dropped()).run();
      }
    };
  }

  abstract void admit(Packet packet);

  @Override
  public final void take(Packet packet) {
    offeredBits += 8 * packet.bytes();
    admit(
        packet.then(
            () -> {
              carriedBits += 8 * packet.bytes();
              packet.passed().run();
            }));
  }

  public double bps() {
    return bps;
  }

  public void changeRate(double newBps) {
    bps = newBps;
  }

  public double load() {
    return Double.isNaN(uncountedLoad) ? offeredBits / clock.now() / bps : uncountedLoad;
  }

  public double utilization() {
    return Math.min(
        1, Double.isNaN(uncountedLoad) ? carriedBits / clock.now() / bps : uncountedLoad);
  }

  void carriesUncounted(double load) {
    uncountedLoad = load;
  }

  private static final class Server extends Link {
    private final Buffer buffer;
    private final int burstBytes;
    private double fullAt;
    private boolean busy;

    Server(Clock clock, double bps, Buffer buffer, int burstBytes) {
      super(clock, bps);
      this.buffer = buffer;
      this.burstBytes = burstBytes;
    }

    @Override
    void admit(Packet packet) {
      buffer.add(packet);
      if (!busy) {
        serve();
      }
    }

    private void serve() {
      Packet packet = buffer.next();
      busy = packet != null;
      if (packet == null) {
        return;
      }
      fullAt = Math.max(fullAt, clock.now()) + 8 * packet.bytes() / bps;
      double freeAt = fullAt - 8 * burstBytes / bps;
      clock.at(burstBytes == 0 ? freeAt : clock.now(), packet.passed());
      clock.at(freeAt, this::serve);
    }
  }
}
