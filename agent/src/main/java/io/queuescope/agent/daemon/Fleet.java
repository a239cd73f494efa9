package io.queuescope.agent.daemon;

import io.queuescope.agent.config.Config;
import io.queuescope.agent.config.Target;
import io.queuescope.agent.history.History;
import io.queuescope.collector.Quantities;
import io.queuescope.collector.metrics.PathSnapshot;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.record.Recorder;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The paths that follow from the configuration and from DNS. The control thread changes them; any
 * thread may read them.
 */
final class Fleet {
  /** The slowest that a sender can go, whatever the cap. */
  private static final double LEAST_RATE = 0.001;

  /** What the paths share. The collectors summarise old probes on {@code background}. */
  record Services(
      ProbeEngine engine,
      Resolver resolver,
      Executor lookups,
      Executor background,
      History history,
      Consumer<String> log) {}

  /** What the targets ask for together, and the share of it that the cap allows. */
  record Load(double demandBps, double ratio) {}

  private record Watched(Target target, Lookup lookup) {}

  private record Planned(Watched from, @Nullable InetSocketAddress address) {}

  private final Services services;
  private Map<String, Watched> watched = Map.of();
  private volatile Map<String, ManagedPath> paths = Map.of();
  private volatile Load load = new Load(0, 1);
  private @Nullable Config config;

  Fleet(Services services) {
    this.services = services;
  }

  /** Puts a configuration in force. A target that still means the same path keeps its state. */
  void configure(Config next, long nowNs) {
    Map<String, Watched> before = new HashMap<>(watched);
    watched = new LinkedHashMap<>();
    for (Target target : next.targets()) {
      Watched old = before.get(target.name());
      Lookup lookup;
      if (old != null && identity(old.target()).equals(identity(target))) {
        lookup = old.lookup();
        before.remove(target.name());
      } else {
        lookup = new Lookup(services.resolver(), services.lookups());
      }
      watched.put(target.name(), new Watched(target, lookup));
    }
    before.values().forEach(gone -> gone.lookup().cancel());
    config = next;
    pollLookups(nowNs);
    replan(next);
    paths().forEach(ManagedPath::steer);
  }

  void tick(long nowNs) {
    if (pollLookups(nowNs) && config != null) {
      replan(config);
    }
    paths().forEach(ManagedPath::steer);
  }

  /** In the configuration's order. The collection never changes. */
  Collection<ManagedPath> paths() {
    return paths.values();
  }

  List<PathSnapshot> snapshots() {
    return paths().stream().map(ManagedPath::snapshot).toList();
  }

  @Nullable ManagedPath path(String name) {
    return paths.get(name);
  }

  Load load() {
    return load;
  }

  /** Ends the recordings of paths that have stopped. */
  static CompletableFuture<Void> finishRecordings(Collection<ManagedPath> stopped) {
    return CompletableFuture.allOf(
        stopped.stream()
            .map(ManagedPath::recorder)
            .filter(Objects::nonNull)
            .map(Recorder::finish)
            .toArray(CompletableFuture<?>[]::new));
  }

  /** What a collector, a recording or a lookup is built on, and cannot change under it. */
  private static List<?> identity(Target target) {
    Target.Address address = target.address();
    return Arrays.asList(
        address.hostPort(),
        address.family(),
        address.all(),
        target.backOff(),
        target.hints(),
        target.window(),
        target.recording());
  }

  private boolean pollLookups(long nowNs) {
    boolean news = false;
    for (Watched each : watched.values()) {
      String before = each.lookup().problem();
      news |= each.lookup().poll(each.target().address(), nowNs);
      String problem = each.lookup().problem();
      if (!Objects.equals(before, problem)) {
        services
            .log()
            .accept(
                "target " + each.target().name() + ": " + (problem == null ? "resolved" : problem));
      }
    }
    return news;
  }

  private void replan(Config current) {
    Map<String, Planned> plan = plan(current);
    Map<String, ManagedPath> kept = new LinkedHashMap<>();
    List<ManagedPath> gone = new ArrayList<>();
    paths.forEach(
        (name, path) -> {
          Planned planned = plan.get(name);
          if (planned != null && planned.from().lookup().equals(path.lookup())) {
            kept.put(name, path);
          } else {
            gone.add(path);
          }
        });
    // A successor may need the source port or the recording's file.
    CompletableFuture.allOf(
            gone.stream().map(ManagedPath::stop).toArray(CompletableFuture<?>[]::new))
        .join();
    var unused = finishRecordings(gone);
    fitToCap(plan.values(), current.maxBitsPerSecond());
    Map<String, ManagedPath> next = new LinkedHashMap<>();
    plan.forEach(
        (name, planned) -> {
          Target target = planned.from().target();
          ManagedPath path =
              kept.computeIfAbsent(
                  name, absent -> new ManagedPath(name, target, planned.from().lookup(), services));
          InetSocketAddress address = planned.address();
          path.want(address == null ? null : capped(target.probing(), address), target.labels());
          next.put(name, path);
        });
    paths = next;
  }

  /** A target without an address is a path all the same: down, and saying why. */
  private Map<String, Planned> plan(Config current) {
    Map<String, Planned> plan = new LinkedHashMap<>();
    int room = Config.MOST_PATHS - watched.size();
    for (Watched each : watched.values()) {
      String name = each.target().name();
      List<InetSocketAddress> found = each.lookup().addresses();
      if (!each.target().address().all() || found.isEmpty()) {
        plan.put(name, new Planned(each, found.isEmpty() ? null : found.get(0)));
        continue;
      }
      room++;
      for (InetSocketAddress address :
          found.stream().sorted(Comparator.comparing(HostPort::format)).toList()) {
        String own = name + "/" + HostPort.format(address);
        if (current.shard().owns(own) && room-- > 0) {
          plan.putIfAbsent(own, new Planned(each, address));
        }
      }
    }
    if (room < 0) {
      services
          .log()
          .accept(
              "all_addresses gives more than "
                  + Config.MOST_PATHS
                  + " paths: the last are left out");
    }
    plan.keySet().removeIf(name -> !current.shard().owns(name));
    return plan;
  }

  private void fitToCap(Collection<Planned> plan, double capBps) {
    double demandBps = 0;
    for (Planned planned : plan) {
      PathSettings probing = planned.from().target().probing();
      if (planned.address() != null) {
        demandBps +=
            probing.with(planned.address(), probing.rate(), probing.trainRate()).bitsPerSecond();
      }
    }
    double ratio = Math.min(1, capBps / demandBps);
    if (ratio < 1 && ratio != load.ratio()) {
      services
          .log()
          .accept(
              "the targets ask for "
                  + Quantities.bitRate(demandBps)
                  + ", above max_bandwidth: all run at "
                  + Quantities.percent(ratio)
                  + " of their rates");
    }
    load = new Load(demandBps, ratio);
  }

  private PathSettings capped(PathSettings probing, InetSocketAddress address) {
    return probing.with(
        address,
        Math.max(LEAST_RATE, probing.rate() * load.ratio()),
        probing.trainRate() * load.ratio());
  }
}
