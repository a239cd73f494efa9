package io.queuescope.agent.replay;

import io.queuescope.agent.http.Access;
import io.queuescope.agent.http.Site;
import io.queuescope.agent.http.WebServer;
import io.queuescope.probe.input.InputException;
import io.queuescope.probe.live.HostPort;
import java.io.PrintWriter;
import java.net.UnknownHostException;

/** The agent's routes over a board. It binds before the work starts, so a busy port fails early. */
final class Served implements AutoCloseable {
  final Board board = new Board();
  private final WebServer server;
  private volatile boolean ready;

  Served(HostPort address) {
    Site site = new Site(board.metrics(), board::models, board::traffic, () -> true, () -> ready);
    try {
      server = new WebServer(address.resolve(), Access.OPEN, site);
    } catch (UnknownHostException e) {
      throw new InputException("--serve: " + e.getMessage());
    }
  }

  void announce(PrintWriter err) {
    ready = true;
    err.println("Serving on " + server.url() + " until interrupted.");
    err.flush();
  }

  @Override
  public void close() {
    server.close();
  }
}
