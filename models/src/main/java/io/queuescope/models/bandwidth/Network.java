package io.queuescope.models.bandwidth;

import io.queuescope.models.RefusedException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Links, and which of their rates are possible together. */
public sealed interface Network {
  /** How links affect each other. */
  enum Medium {
    /** Not at all. */
    WIRED,
    /** Links that share a node, or of which one's sender disturbs the other, take turns. */
    STDMA,
    /** Slotted random access, with the best sending probabilities in every state. */
    ALOHA
  }

  /**
   * The nodes at a link's ends.
   *
   * @param bothWays whether the reverse direction draws on the same capacity; wired links only
   */
  record Ends(String from, String to, boolean bothWays) {
    public Ends {
      if (from.equals(to)) {
        throw new RefusedException(
            "a link must join two different nodes, not '" + from + "' twice");
      }
    }
  }

  /**
   * One link.
   *
   * @param ends needed on radio media, and for classes that may take any path
   * @param interferers the nodes whose sending disturbs it
   */
  record Link(String name, double capacityBps, @Nullable Ends ends, List<String> interferers) {
    public Link {
      checkRate(capacityBps, "the capacity of link '" + name + "'");
      interferers = List.copyOf(interferers);
    }

    /** A link whose nodes do not matter. */
    public Link(String name, double capacityBps) {
      this(name, capacityBps, null, List.of());
    }
  }

  /** Links on a medium. */
  record OfLinks(Medium medium, List<Link> links) implements Network {
    public OfLinks {
      links = List.copyOf(links);
      for (Link link : links) {
        Ends ends = link.ends();
        if (medium != Medium.WIRED && (ends == null || ends.bothWays())) {
          throw new RefusedException(
              "link '"
                  + link.name()
                  + "' needs from and to on a radio medium; between is for wired");
        }
      }
    }
  }

  /**
   * Transmission modes, any mix of which over time is possible.
   *
   * @param modes each gives bit/s by link name; a link that it does not name is off
   */
  record OfModes(List<Map<String, Double>> modes) implements Network {
    public OfModes {
      modes = List.copyOf(modes);
      for (Map<String, Double> mode : modes) {
        mode.forEach(
            (link, rate) -> {
              if (rate != 0) {
                checkRate(rate, "the rate of link '" + link + "'");
              }
            });
      }
    }
  }

  private static void checkRate(double bitsPerSecond, String what) {
    if (!(bitsPerSecond >= 1e-6 && bitsPerSecond <= 1e18)) {
      throw new RefusedException(what + " must be from 1e-6 to 1e18 bit/s");
    }
  }
}
