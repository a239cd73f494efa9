package io.queuescope.agent.replay;

import io.queuescope.agent.history.History;
import io.queuescope.agent.history.Observer;
import io.queuescope.agent.history.Range;
import io.queuescope.agent.history.Tier;
import io.queuescope.agent.http.Access;
import io.queuescope.agent.http.Site;
import io.queuescope.agent.http.WebServer;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.HostPort;
import java.io.PrintWriter;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The agent's routes over a board. It binds before the work starts, so a busy port fails early. */
final class Served implements AutoCloseable {
  /** Each look at a live capture estimates all its paths. */
  private static final Duration LOOK_PERIOD = Duration.ofSeconds(5);

  final Board board = new Board();
  private final History history;
  private final FileTimeline timeline;
  private final WebServer server;
  private @Nullable Observer observer;
  private volatile Optional<Range> recorded = Optional.empty();
  private volatile boolean ready;

  private Served(HostPort address, List<Tier> tiers) {
    history = History.temporary(tiers);
    timeline = new FileTimeline(history);
    Site site =
        new Site(
            board.metrics(),
            board::models,
            board::traffic,
            () -> true,
            () -> ready,
            history,
            () -> recorded);
    try {
      server = new WebServer(address.resolve(), Access.OPEN, site);
    } catch (UnknownHostException e) {
      throw new InputException("--serve: " + e.getMessage());
    }
  }

  /** For a live capture, whose history follows the board by the system's clock. */
  static Served live(HostPort address) {
    Served served = new Served(address, Tier.AGENT);
    served.observer =
        new Observer(served.history, served.board.metrics()::paths, LOOK_PERIOD, () -> {});
    return served;
  }

  /** For a replay, which feeds the {@link #timeline} in steps of at most {@code step}. */
  static Served ofFile(HostPort address, Duration step) {
    return new Served(address, Tier.singleRun(step));
  }

  FileTimeline timeline() {
    return timeline;
  }

  void announce(PrintWriter err) {
    if (observer == null) {
      recorded = timeline.finish();
    }
    ready = true;
    err.println("Serving on " + server.url() + " until interrupted.");
    err.flush();
  }

  @Override
  public void close() {
    server.close();
    if (observer == null) {
      history.close();
    } else {
      observer.close();
    }
  }
}
