package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.RefusedException;
import io.queuescope.models.bandwidth.Comparison.Policy;
import io.queuescope.models.bandwidth.Network.Medium;
import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Topology.Usage;
import io.queuescope.models.internal.capacity.CapacitySet;
import io.queuescope.models.internal.capacity.Facets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * Elastic flows that share a network under balanced fairness, whose throughputs depend on the
 * classes' traffic alone (Leino, Flow-Level Performance Analysis of Data Networks Using Processor
 * Sharing Models, sections 2.4, 3.4, 4.4 and 5.3 to 5.5). Classes that use the network alike get
 * the same throughput, and are solved as one. Not thread-safe.
 */
public final class BandwidthSharing {
  private static final int MOST_CLASSES = 20_000;
  private static final int MOST_DISTINCT_CLASSES = 2000;
  private static final int MOST_DISTINCT_WIRED_CLASSES = 10_000;
  private static final int MOST_LINKS_NAMED = 6;

  private final List<FlowClass> classes;
  private final Topology topology;
  private final int[] distinctOf;
  private final LoadLine line;
  private final Solver solver;
  private final List<String> limitingLinks;

  /**
   * Checks the input and finds its load.
   *
   * @throws RefusedException if it is invalid, or the network is overloaded
   */
  public BandwidthSharing(Network network, List<FlowClass> classes) {
    if (classes.isEmpty()) {
      throw new RefusedException("classes must list at least one class");
    }
    Topology.refuseAbove(MOST_CLASSES, classes.size(), "classes");
    this.classes = List.copyOf(classes);
    topology = new Topology(network);
    Map<Usage, Integer> distinct = new LinkedHashMap<>();
    Map<FlowClass.Routing, Usage> usages = new HashMap<>();
    boolean oneWiredRoute =
        topology.is(Medium.WIRED)
            && classes.stream()
                .allMatch(
                    flows ->
                        flows.routing() instanceof FlowClass.Routes given
                            && given.routes().size() == 1);
    int mostDistinct = oneWiredRoute ? MOST_DISTINCT_WIRED_CLASSES : MOST_DISTINCT_CLASSES;
    distinctOf = new int[classes.size()];
    for (int k = 0; k < distinctOf.length; k++) {
      FlowClass flows = classes.get(k);
      int next = distinct.size();
      distinctOf[k] =
          distinct.computeIfAbsent(
              usages.computeIfAbsent(flows.routing(), routing -> topology.usage(flows)),
              usage -> next);
      Topology.refuseAbove(mostDistinct, distinct.size(), "classes with distinct routes");
    }
    double[] trafficBps = new double[distinct.size()];
    for (int k = 0; k < distinctOf.length; k++) {
      trafficBps[distinctOf[k]] += classes.get(k).trafficBps();
    }
    List<Usage> distinctUsages = new ArrayList<>(distinct.keySet());
    CapacitySet set = topology.capacitySet(distinctUsages);
    line = new LoadLine(set, trafficBps);
    limitingLinks = set.limitingLinks(line.traffic()).stream().map(topology::linkName).toList();
    if (line.load() >= 1 - 1e-10) {
      throw new RefusedException(
          String.format(
              Locale.ROOT,
              "overload: the traffic is %.4g %% of what %s can carry, and must stay below 100 %%",
              100 * line.load(),
              bottleneck()));
    }
    WiredRoutes wired =
        set instanceof Facets links
            ? new WiredRoutes(
                Topology.firstRoutes(distinctUsages), topology.capacitiesBps(), links, line)
            : null;
    solver = new Solver(set, line, wired);
  }

  /** The traffic divided by the largest multiple of it that fits; 0 if there is none. */
  public double load() {
    return classes.stream().anyMatch(flows -> flows.trafficBps() > 0) ? line.load() : 0;
  }

  /** The links that fill first as all traffic grows. If several sets tie, one of them. */
  public List<String> limitingLinks() {
    return limitingLinks;
  }

  /** The limiting links, in words for a message. */
  public String bottleneck() {
    int more = limitingLinks.size() - MOST_LINKS_NAMED;
    return limitingLinks.stream()
            .limit(MOST_LINKS_NAMED)
            .collect(
                Collectors.joining("', '", limitingLinks.size() == 1 ? "link '" : "links '", "'"))
        + (more > 0 ? " and " + more + " more" : "");
  }

  /** What each class's throughput is certain to lie between. */
  public List<ThroughputBounds> bounds() {
    return forGivenClasses(solver.boundsAt(line.load()));
  }

  /**
   * Exact if that takes seconds, else by Monte Carlo if few flows are active, else by decomposition
   * where that applies, else asymptotic.
   *
   * @throws RefusedException if only the asymptotic curve is left, and it breaks the bounds
   */
  public Throughputs solve(MonteCarloOptions options, Execution execution) {
    return forGivenClasses(solver.byDefault(options, execution));
  }

  /**
   * Solves by one method.
   *
   * @throws RefusedException if the network is too large for it, or not of its kind
   */
  public Throughputs solve(Method method, MonteCarloOptions options, Execution execution) {
    return forGivenClasses(solver.by(method, options, execution));
  }

  /**
   * The curves that go with a method's answer. Exact ones end where a second or two of work does.
   * Other methods get those if they reach half load, and else approximate ones.
   */
  public LoadCurve throughputAgainstLoad(Method method, Execution execution) {
    LoadCurve curve = solver.curve(method, execution);
    return new LoadCurve(
        curve.exact(),
        curve.points().stream()
            .map(at -> new LoadCurve.Point(at.load(), forGivenClasses(at.throughputsBps())))
            .toList());
  }

  /** Shares the network in another way. Every class needs its mean size. */
  public Comparison compare(Policy policy) {
    if (topology.is(Medium.ALOHA)) {
      throw new RefusedException("compare is not available for aloha");
    }
    for (FlowClass flows : classes) {
      if (flows.meanSizeBytes() == null) {
        throw new RefusedException("compare needs the mean_size of class '" + flows.name() + "'");
      }
    }
    return switch (policy) {
      case STATIC -> staticShares();
      case MAX_MIN -> sensitive("max_min").maxMin();
      case OPTIMAL -> sensitive("optimal").optimal();
    };
  }

  /** Each class is a processor-sharing queue at the network's load. */
  private Comparison staticShares() {
    double flows = line.load() / (1 - line.load());
    return new Comparison(
        classes.stream().map(of -> of.trafficBps() > 0 ? flows : 0).toList(),
        classes.stream().map(of -> of.trafficBps() / flows).toList(),
        0,
        0);
  }

  private SensitiveSharing sensitive(String policy) {
    if (!(solver.exactSet() instanceof Facets facets)) {
      throw SensitiveSharing.tooLarge(policy);
    }
    double[] alone = line.aloneBps();
    return new SensitiveSharing(
        facets.split(distinctOf),
        Arrays.stream(distinctOf).mapToDouble(k -> alone[k]).toArray(),
        classes.stream().mapToDouble(FlowClass::trafficBps).toArray(),
        classes.stream()
            .mapToDouble(of -> 8 * Objects.requireNonNull(of.meanSizeBytes()))
            .toArray());
  }

  private Throughputs forGivenClasses(Throughputs of) {
    return new Throughputs(
        of.method(),
        forGivenClasses(of.classes()),
        of.states(),
        of.sampling(),
        of.capacitySetError());
  }

  private <T> List<T> forGivenClasses(List<T> ofDistinct) {
    return Arrays.stream(distinctOf).mapToObj(ofDistinct::get).toList();
  }
}
