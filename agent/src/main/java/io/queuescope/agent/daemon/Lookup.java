package io.queuescope.agent.daemon;

import io.queuescope.agent.config.Target;
import io.queuescope.probe.live.HostPort;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one target's addresses fresh. A failed lookup leaves the last ones in use, so that an
 * outage of DNS does not blind the monitoring. The control thread polls it; any thread may read.
 */
final class Lookup {
  private static final long RETRY_NS = TimeUnit.SECONDS.toNanos(5);

  private record Answer(List<InetSocketAddress> addresses, @Nullable String problem) {}

  private final Resolver resolver;
  private final Executor pool;
  private final AtomicLong failures = new AtomicLong();
  private @Nullable CompletableFuture<Answer> pending;
  private @Nullable Long answeredNs;
  private List<InetSocketAddress> alternatives = List.of();
  private boolean moved;
  private volatile List<InetSocketAddress> addresses = List.of();
  private volatile @Nullable String problem;

  Lookup(Resolver resolver, Executor pool) {
    this.resolver = resolver;
    this.pool = pool;
  }

  /** Starts a lookup if one is due, and takes one that has ended. Returns whether it had news. */
  boolean poll(Target.Address target, long nowNs) {
    if (pending == null && due(target, nowNs)) {
      // A literal needs no name service, and must not queue behind names that time out.
      Executor where = target.hostPort().isLiteral() ? Runnable::run : pool;
      pending = CompletableFuture.supplyAsync(() -> ask(target), where);
    }
    boolean news = moved;
    moved = false;
    if (pending == null || !pending.isDone()) {
      return news;
    }
    Answer answer = pending.join();
    pending = null;
    answeredNs = nowNs;
    news |= (problem == null) != (answer.problem() == null);
    problem = answer.problem();
    if (answer.problem() != null) {
      failures.incrementAndGet();
      return news;
    }
    // Sorted, so that moving on visits each even if the server shuffles them.
    alternatives =
        target.all()
            ? List.of()
            : answer.addresses().stream().sorted(Comparator.comparing(HostPort::format)).toList();
    // A server that rotates its records must not move the probes from host to host.
    boolean stay =
        !target.all()
            && !addresses.isEmpty()
            && texts(answer.addresses()).contains(HostPort.format(addresses.get(0)));
    if (!stay) {
      List<InetSocketAddress> next =
          target.all() ? answer.addresses() : answer.addresses().subList(0, 1);
      news |= !texts(next).equals(texts(addresses));
      addresses = next;
    }
    return news;
  }

  /** Takes the name's next address in place of one that does not answer, if it has another. */
  void moveOnFrom(InetSocketAddress dead) {
    if (alternatives.size() > 1 && addresses.equals(List.of(dead))) {
      addresses = List.of(alternatives.get((alternatives.indexOf(dead) + 1) % alternatives.size()));
      moved = true;
    }
  }

  /** The addresses to probe: one, unless the target wants all; none until a lookup succeeds. */
  List<InetSocketAddress> addresses() {
    return addresses;
  }

  /** Why the last lookup failed; null if it did not. */
  @Nullable String problem() {
    return problem;
  }

  long failures() {
    return failures.get();
  }

  void cancel() {
    if (pending != null) {
      pending.cancel(false);
    }
  }

  private boolean due(Target.Address target, long nowNs) {
    long refreshNs = target.refresh().toNanos();
    return answeredNs == null
        || nowNs - answeredNs >= (problem == null ? refreshNs : Math.min(refreshNs, RETRY_NS));
  }

  private Answer ask(Target.Address target) {
    List<InetSocketAddress> usable;
    try {
      usable =
          resolver.addresses(target.hostPort()).stream()
              .filter(each -> suits(target.family(), each.getAddress()))
              .toList();
    } catch (UnknownHostException e) {
      return new Answer(List.of(), e.getMessage());
    }
    if (usable.isEmpty()) {
      String family =
          switch (target.family()) {
            case AUTO -> "usable";
            case IPV4 -> "IPv4";
            case IPV6 -> "IPv6";
          };
      return new Answer(List.of(), target.hostPort() + ": the name has no " + family + " address");
    }
    List<InetSocketAddress> routed =
        usable.size() == 1 ? usable : usable.stream().filter(resolver::hasRoute).toList();
    // With no route to any, the sender says so, and keeps trying.
    List<InetSocketAddress> found = routed.isEmpty() ? usable : routed;
    // A host with both families is one host, so only the preferred family gives paths.
    Class<?> preferred = found.get(0).getAddress().getClass();
    return new Answer(
        found.stream()
            .filter(each -> !target.all() || preferred.isInstance(each.getAddress()))
            .toList(),
        null);
  }

  /** Block lists answer with 0.0.0.0. */
  private static boolean suits(Target.Family family, InetAddress address) {
    return !address.isAnyLocalAddress()
        && !address.isMulticastAddress()
        && (family == Target.Family.AUTO
            || (family == Target.Family.IPV6) == (address instanceof Inet6Address));
  }

  /** Unlike equals, the text tells two zones of one link-local address apart. */
  private static List<String> texts(List<InetSocketAddress> addresses) {
    return addresses.stream().map(HostPort::format).sorted().toList();
  }
}
