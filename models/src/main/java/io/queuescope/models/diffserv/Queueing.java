package io.queuescope.models.diffserv;

import io.queuescope.models.RefusedException;
import java.util.List;

/**
 * What the packet method needs to know of the link.
 *
 * @param buffers one or two
 * @param bufferOfGroup for each group, its buffer's place in {@code buffers}
 */
public record Queueing(
    double packetBytes, Discarding discarding, List<Buffer> buffers, List<Integer> bufferOfGroup) {
  /** Which buffers decide whether a packet gets in. */
  public enum Discarding {
    /** Both: their fillings, each as a share of its last limit, are added. */
    DEPENDENT,
    /** Only its own. */
    INDEPENDENT
  }

  /**
   * One buffer.
   *
   * @param limits for each level from 1 up, the content in packets at which it is turned away
   * @param weight its share of the link, against the other's, while both hold packets
   */
  public record Buffer(String name, List<Integer> limits, double weight) {
    public Buffer {
      limits = List.copyOf(limits);
      int previous = 0;
      for (int limit : limits) {
        if (limit < previous) {
          throw new RefusedException(
              "the limits of buffer '" + name + "' must not be negative, nor fall from level 1 up");
        }
        previous = limit;
      }
      if (previous == 0) {
        throw new RefusedException("the limits of buffer '" + name + "' must end above 0");
      }
      if (!(weight >= 1e-9 && weight <= 1e18)) {
        throw new RefusedException("the weight of buffer '" + name + "' must be from 1e-9 to 1e18");
      }
    }

    int size() {
      return limits.get(limits.size() - 1);
    }
  }

  public Queueing {
    buffers = List.copyOf(buffers);
    bufferOfGroup = List.copyOf(bufferOfGroup);
    if (!(packetBytes >= 1e-3 && packetBytes <= 1e9)) {
      throw new RefusedException("packet_size must be from 0.001 to 1e9 bytes");
    }
    if (buffers.isEmpty() || buffers.size() > 2) {
      throw new RefusedException("buffers must list one or two buffers");
    }
    for (int buffer : bufferOfGroup) {
      if (buffer < 0 || buffer >= buffers.size()) {
        throw new RefusedException("a group uses a buffer that does not exist");
      }
    }
  }
}
