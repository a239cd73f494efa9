package io.queuescope.models.multicast;

import io.queuescope.models.Execution;
import io.queuescope.models.Interval;
import io.queuescope.models.Precision;
import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.occupancy.Units;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Channels that flow from one source down a tree. A link carries a channel once, while anyone below
 * it watches. A request is refused if a link on its way does not carry the channel yet and has no
 * room for it. Invalid input and problems too large for a method raise {@link RefusedException}.
 */
public record Multicast(List<Link> links, List<Channel> channels, List<Population> populations) {
  public static final int MOST_CHANNELS = 2000;
  public static final int MOST_USERS = 100_000_000;

  private static final int MOST_LINKS_OR_POPULATIONS = 5000;
  private static final int MOST_FIGURES = 2_000_000;
  private static final int MOST_CHANNELS_EXACT_BY_DEFAULT = 12;

  /** Calls that use one link only, and compete with the channels on equal terms. */
  public record Unicast(double bandwidthBps, double loadErlangs) {}

  /** A link; only the root has no parent. */
  public record Link(
      String name, double capacityBps, Optional<String> parent, List<Unicast> unicast) {
    public Link {
      Units.capacity("link '" + name + "'", capacityBps);
      unicast = List.copyOf(unicast);
      for (Unicast calls : unicast) {
        Units.bandwidth("unicast on '" + name + "'", calls.bandwidthBps());
        Units.load("unicast on '" + name + "'", calls.loadErlangs());
      }
    }
  }

  /**
   * A channel.
   *
   * @param weight requests pick a channel in proportion to this
   * @param holdingSeconds one viewer's mean stay
   */
  public record Channel(String name, double bandwidthBps, double weight, double holdingSeconds) {
    public Channel {
      Units.bandwidth("channel '" + name + "'", bandwidthBps);
      if (!(weight >= 0 && holdingSeconds >= 0 && Double.isFinite(weight + holdingSeconds))) {
        throw new RefusedException(
            "channel '" + name + "': popularity and holding_time must be finite and not negative");
      }
    }
  }

  /**
   * Viewers below a link.
   *
   * @param requestsPerSecond of each idle user if {@code users} is given, else of all together
   * @param users how many there are, each watching at most one channel; empty for Poisson requests
   */
  public record Population(String name, String link, double requestsPerSecond, OptionalInt users) {
    public Population {
      if (!(requestsPerSecond >= 0) || users.orElse(1) < 1 || users.orElse(1) > MOST_USERS) {
        throw new RefusedException(
            "population '"
                + name
                + "': request_rate must not be negative, and users from 1 to 1e8");
      }
    }
  }

  /** How blocking is found. */
  public enum Method {
    /** OR-convolution and truncation, for at most 16 channels. */
    EXACT,
    /** Importance sampling of the states in which a link blocks; for infinite populations. */
    INVERSE_CONVOLUTION,
    /** Independent states, of which those that do not fit are rejected; likewise. */
    MONTE_CARLO,
    /**
     * Each link alone, for any size and population. An interval holds the approximation and that of
     * a short simulation. Where only one link can fill, the result is {@link #EXACT}.
     */
    REDUCED_LOAD
  }

  /**
   * How often a population cannot get a channel. The interval of an exact result has no width.
   *
   * @param time the share of the time in which a request would be refused
   * @param call the share of the requests that are refused
   */
  public record Blocking(Interval time, Interval call) {}

  /**
   * What one population sees.
   *
   * @param channels in the order asked for
   * @param callBlocking over all its requests; present if every channel was asked for
   */
  public record PopulationResult(List<Blocking> channels, Optional<Interval> callBlocking) {}

  /**
   * The answer, with populations in the order given.
   *
   * @param converged false if a simulation reached its work limit before the asked precision, or
   *     the links of the reduced load never agreed
   * @param samples the states that a simulation drew
   */
  public record Result(
      Method method, List<PopulationResult> populations, boolean converged, long samples) {}

  public Multicast {
    links = List.copyOf(links);
    channels = List.copyOf(channels);
    populations = List.copyOf(populations);
    checkNames("link", links.stream().map(Link::name).toList(), MOST_LINKS_OR_POPULATIONS);
    checkNames("channel", channels.stream().map(Channel::name).toList(), MOST_CHANNELS);
    checkNames(
        "population",
        populations.stream().map(Population::name).toList(),
        MOST_LINKS_OR_POPULATIONS);
    if ((long) channels.size() * Math.max(links.size(), populations.size()) > MOST_FIGURES) {
      throw new RefusedException(
          "channels times links, and times populations, must be at most " + MOST_FIGURES);
    }
  }

  private static void checkNames(String kind, List<String> names, int most) {
    if (names.isEmpty() || names.size() > most) {
      throw new RefusedException("there must be 1 to " + most + " " + kind + "s");
    }
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new RefusedException(kind + " '" + name + "' is given twice");
      }
    }
  }

  /** The first of exact, inverse convolution and reduced load that suits all the channels. */
  public Method defaultMethod() {
    return defaultMethod(IntStream.range(0, channels.size()).toArray(), Precision.DEFAULT);
  }

  private Method defaultMethod(int[] reported, Precision precision) {
    if ((hasFiniteUsers() || channels.size() <= MOST_CHANNELS_EXACT_BY_DEFAULT)
        && OrConvolution.isAffordable(this, reported.length)) {
      return Method.EXACT;
    }
    return !hasFiniteUsers()
            && new Simulator(new Tree(this), reported, precision, Execution.quiet())
                .stripsAreAffordable()
        ? Method.INVERSE_CONVOLUTION
        : Method.REDUCED_LOAD;
  }

  /** Solves by the method that suits the tree, and by reduced load if a simulation gives up. */
  public Result solve(List<String> channelNames, Precision precision, Execution execution) {
    Method method = defaultMethod(indexes(channelNames), precision);
    Result first = solve(method, channelNames, precision, execution);
    return first.converged() || method == Method.REDUCED_LOAD
        ? first
        : solve(Method.REDUCED_LOAD, channelNames, precision, execution);
  }

  /**
   * Finds the blocking of every population for the named channels.
   *
   * @param precision ignored by the exact method
   */
  public Result solve(
      Method method, List<String> channelNames, Precision precision, Execution execution) {
    Tree tree = new Tree(this);
    int[] reported = indexes(channelNames);
    if (method == Method.REDUCED_LOAD) {
      return new Approximation(tree, precision, execution).result(reported);
    }
    if (method == Method.EXACT) {
      return OrConvolution.solve(this, tree, reported, execution);
    }
    if (hasFiniteUsers()) {
      throw new RefusedException(
          "simulation needs infinite populations; use method exact or reduced-load");
    }
    return new Simulator(tree, reported, precision, execution).solve(method);
  }

  private boolean hasFiniteUsers() {
    return populations.stream().anyMatch(population -> population.users().isPresent());
  }

  private int[] indexes(List<String> channelNames) {
    checkNames("reported channel", channelNames, MOST_CHANNELS);
    List<String> known = channels.stream().map(Channel::name).toList();
    for (String name : channelNames) {
      if (!known.contains(name)) {
        throw new RefusedException("unknown channel '" + name + "'");
      }
    }
    return channelNames.stream().mapToInt(known::indexOf).toArray();
  }
}
