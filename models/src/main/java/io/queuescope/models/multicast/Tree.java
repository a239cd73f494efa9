package io.queuescope.models.multicast;

import io.queuescope.models.RefusedException;
import io.queuescope.models.internal.occupancy.Units;
import io.queuescope.models.multicast.Multicast.Channel;
import io.queuescope.models.multicast.Multicast.Link;
import io.queuescope.models.multicast.Multicast.Population;
import io.queuescope.models.multicast.Multicast.Unicast;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A scenario in whole resource units. Link 0 is the root, and the subtree of link l is the links
 * from l up to {@code end(l)}. Immutable, provided that callers leave the arrays alone.
 */
final class Tree {
  /** Logarithms of weights are of this size, and must keep seven decimals. */
  private static final double MOST_VIEWERS = 1e8;

  private final int[] parents;
  private final int[] ends;
  private final long[] capacities;
  private final long[] routeCapacities;
  private final Background[] backgrounds;
  private final long[] widths;
  private final double[] shares;
  private final double[] secondsPerRequest;
  private final int[] homes;
  private final double[] requestRates;
  private final int[] users;

  Tree(Multicast scenario) {
    List<Link> links = LinkOrder.of(scenario);
    List<String> names = links.stream().map(Link::name).toList();
    List<Channel> channels = scenario.channels();
    long[] bandwidths =
        channels.stream().mapToLong(each -> Units.bandwidth("", each.bandwidthBps())).toArray();
    long unit =
        Units.divisor(
            LongStream.concat(
                Arrays.stream(bandwidths),
                links.stream()
                    .flatMap(link -> link.unicast().stream())
                    .mapToLong(calls -> Units.bandwidth("", calls.bandwidthBps()))));
    widths = Arrays.stream(bandwidths).map(bandwidth -> bandwidth / unit).toArray();
    capacities =
        links.stream().mapToLong(l -> Units.capacity("", l.capacityBps()) / unit).toArray();
    parents = links.stream().mapToInt(l -> l.parent().map(names::indexOf).orElse(-1)).toArray();
    ends = IntStream.rangeClosed(1, parents.length).toArray();
    for (int link = parents.length - 1; link > 0; link--) {
      ends[parents[link]] = Math.max(ends[parents[link]], ends[link]);
    }
    routeCapacities = capacities.clone();
    for (int link = 1; link < parents.length; link++) {
      routeCapacities[link] = Math.min(capacities[link], routeCapacities[parents[link]]);
    }
    backgrounds = links.stream().map(link -> background(link, unit)).toArray(Background[]::new);
    shares = shares(channels);
    secondsPerRequest = new double[shares.length];
    Arrays.setAll(secondsPerRequest, i -> shares[i] * channels.get(i).holdingSeconds());
    homes = scenario.populations().stream().mapToInt(p -> names.indexOf(p.link())).toArray();
    requestRates =
        scenario.populations().stream().mapToDouble(Population::requestsPerSecond).toArray();
    users = scenario.populations().stream().mapToInt(p -> p.users().orElse(0)).toArray();
    if (!(Arrays.stream(requestRates).sum() * Arrays.stream(secondsPerRequest).sum()
        <= MOST_VIEWERS)) {
      throw new RefusedException("request_rate times holding_time is above 1e8 viewers");
    }
  }

  private static double[] shares(List<Channel> channels) {
    double total = channels.stream().mapToDouble(Channel::weight).sum();
    if (!(total > 0 && Double.isFinite(total))) {
      throw new RefusedException("the sum of the channels' popularity must be finite and above 0");
    }
    return channels.stream().mapToDouble(channel -> channel.weight() / total).toArray();
  }

  private static Background background(Link link, long unit) {
    List<Unicast> present =
        link.unicast().stream()
            .filter(calls -> Units.bandwidth("", calls.bandwidthBps()) <= link.capacityBps())
            .filter(calls -> calls.loadErlangs() > 0)
            .toList();
    return new Background(
        link.name(),
        present.stream().mapToLong(c -> Units.bandwidth("", c.bandwidthBps()) / unit).toArray(),
        present.stream().mapToDouble(Unicast::loadErlangs).toArray());
  }

  int links() {
    return parents.length;
  }

  int channels() {
    return widths.length;
  }

  int populations() {
    return homes.length;
  }

  /** -1 for the root. */
  int parent(int link) {
    return parents[link];
  }

  /** The first link after the subtree of this one. */
  int end(int link) {
    return ends[link];
  }

  /** Whether {@code link} is {@code below} itself or on its way to the source. */
  boolean feeds(int link, int below) {
    return link <= below && below < ends[link];
  }

  long capacity(int link) {
    return capacities[link];
  }

  /** The least capacity from the source down to this link. */
  long routeCapacity(int link) {
    return routeCapacities[link];
  }

  long[] emptyRoom() {
    return capacities.clone();
  }

  Background background(int link) {
    return backgrounds[link];
  }

  long width(int channel) {
    return widths[channel];
  }

  /** The share of the requests that are for this channel. */
  double share(int channel) {
    return shares[channel];
  }

  /** The link that a population hangs below. */
  int home(int population) {
    return homes[population];
  }

  /** 0 for an infinite population. */
  int users(int population) {
    return users[population];
  }

  double requestRate(int population) {
    return requestRates[population];
  }

  /** The channel's share times its holding time. */
  double secondsPerRequest(int channel) {
    return secondsPerRequest[channel];
  }

  /** Whether the channel is wider than a link on the population's route. */
  boolean neverFits(int population, int channel) {
    return widths[channel] > routeCapacities[homes[population]];
  }

  /** The request rate times the channel's share and holding time. */
  double load(int population, int channel) {
    return requestRates[population] * secondsPerRequest[channel];
  }

  /** The loads of the populations that hang directly below each link, by channel and link. */
  double[][] ownLoads() {
    double[][] loads = new double[widths.length][parents.length];
    for (int channel = 0; channel < widths.length; channel++) {
      for (int population = 0; population < homes.length; population++) {
        loads[channel][homes[population]] += load(population, channel);
      }
    }
    return loads;
  }
}
