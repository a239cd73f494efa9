package io.queuescope.probe.simulation;

/**
 * A packet on its way.
 *
 * @param passed runs when it has left the element that it was given to
 * @param dropped runs if it never will
 */
public record Packet(int flow, int bytes, Runnable passed, Runnable dropped) {
  Packet then(Runnable next) {
    return new Packet(flow, bytes, next, dropped);
  }
}
