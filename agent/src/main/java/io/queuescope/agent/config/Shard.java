package io.queuescope.agent.config;

import io.queuescope.probe.input.InputException;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One of {@code count} agents that split a list of paths. Agents of different releases must agree
 * on the split, so the hash can never change.
 */
public record Shard(int index, int count) {
  static final Shard ALL = new Shard(0, 1);

  private static final Pattern TEXT = Pattern.compile("(\\d{1,6}) */ *(\\d{1,6})");

  /** Reads {@code i/n}. As n/n is taken for 0/n, a fleet may count from 0 or from 1. */
  public static Shard parse(String text) {
    Matcher parts = TEXT.matcher(text.strip());
    if (parts.matches()) {
      int index = Integer.parseInt(parts.group(1));
      int count = Integer.parseInt(parts.group(2));
      if (count > 0 && index <= count) {
        return new Shard(index % count, count);
      }
    }
    throw new InputException("'" + text + "' is not a shard i/n with i at most n, such as 0/3");
  }

  /**
   * Whether the path of this name is this shard's, by the jump consistent hash of Lamping and
   * Veach: a further shard takes an equal share from each of the others, and moves nothing else.
   */
  public boolean owns(String name) {
    if (count == 1) {
      return true;
    }
    long state = hash(name);
    long shard = 0;
    for (long next = 0; next < count; ) {
      shard = next;
      state = state * 2862933555777941757L + 1;
      next = ((shard + 1) << 31) / ((state >>> 33) + 1);
    }
    return shard == index;
  }

  static long hash(String name) {
    UUID md5 = UUID.nameUUIDFromBytes(name.getBytes(StandardCharsets.UTF_8));
    return md5.getMostSignificantBits() ^ md5.getLeastSignificantBits();
  }
}
