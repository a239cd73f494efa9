package io.queuescope.probe.internal.send;

import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.internal.net.Tally;
import io.queuescope.probe.internal.net.Timers;
import io.queuescope.probe.internal.net.Transport;
import io.queuescope.probe.internal.protocol.Ssids;
import io.queuescope.probe.internal.schedule.Turns;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What the paths of one engine share.
 *
 * @param outcome carries each probe to its sink in turn
 */
public record Shared(
    Transport transport,
    Timers timers,
    Tally<Vital> vitals,
    Set<Connection.Ends> pinned,
    Ssids ssids,
    Turns longTrains,
    Turns hopProbes,
    ProbeOutcome outcome,
    Consumer<Prober> onStopped) {
  public Shared(
      Transport transport, Timers timers, Tally<Vital> vitals, Consumer<Prober> onStopped) {
    this(
        transport,
        timers,
        vitals,
        new HashSet<>(),
        new Ssids(),
        Turns.forLongTrains(),
        Turns.forHopProbes(),
        new ProbeOutcome(),
        onStopped);
  }
}
