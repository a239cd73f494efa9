package io.queuescope.probe.internal.schedule;

import io.queuescope.collector.ProbePlan;
import io.queuescope.probe.internal.protocol.Sizes;
import io.queuescope.probe.internal.protocol.Volley;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.stamp.SenderTlvs;
import java.util.Objects;

/**
 * A train of the plan as this path can send it, with its price. Bits are what it adds to the single
 * probe that it replaces, or to that probe's reply.
 *
 * @param share its part of its direction's budget
 * @param saved whether it is saved up for, as long ones are, or left to chance
 */
public record Pattern(
    Volley volley, boolean reverse, double share, double outBits, double backBits, boolean saved) {
  /** Up to here, a train costs so little that chance may pick it. */
  static final int LONGEST_SHORT = 8;

  /**
   * What the path and its far end allow.
   *
   * @param shaped whether the reflector sends the replies that are asked of it (RFC 10052)
   * @param chasing whether a second port can be used
   * @param longest the most packets in a train
   * @param largestBytes the largest payload known to fit the path
   */
  public record Limits(boolean shaped, boolean chasing, int longest, int largestBytes) {
    public static final Limits MIRRORED =
        new Limits(false, true, ProbePlan.Train.LONGEST, Integer.MAX_VALUE);
  }

  /**
   * Fits a train to the settings and the limits.
   *
   * @param mostBits cuts a long train short
   */
  static Pattern of(
      ProbePlan.Train train,
      boolean reverse,
      PathSettings settings,
      Limits limits,
      double mostBits) {
    boolean signed = settings.key() != null;
    int wanted =
        train.sizeBytes() == null
            ? settings.trainBytes()
            : train.sizeBytes() - Sizes.headerBytes(settings);
    int largest = Math.min(settings.trainBytes(), limits.largestBytes());
    int bytes = Math.max(Sizes.smallestBytes(settings), Math.min(wanted, largest));
    int length = Objects.requireNonNullElse(train.length(), settings.trainLength());
    boolean saved = train.length() != null && length > LONGEST_SHORT;
    if (saved) {
      double affordable = mostBits / Sizes.linkBits(settings, bytes);
      length = (int) Math.min(Math.min(length, limits.longest()), affordable);
    }
    length = Math.max(2, length);
    boolean chased = train.chased() && limits.chasing();
    int shortBytes = SenderTlvs.shortReplyBytes(signed);
    Volley volley;
    if (reverse) {
      // A reflector rounds the size up to whole words, which could take it past the MTU.
      int replyBytes = Math.max(shortBytes, bytes & ~3);
      volley =
          new Volley(
              1, SenderTlvs.askingBytes(signed), length, replyBytes, chased, train.grouped());
    } else if (limits.shaped() && SenderTlvs.canAskForShortReply(bytes, signed)) {
      volley = new Volley(length, bytes, 1, shortBytes, chased, train.grouped());
    } else {
      volley = new Volley(length, bytes, 0, bytes, chased, train.grouped());
    }
    double chaserBits = chased ? Sizes.probeBits(settings) : 0;
    double outBits = volley.packets() * Sizes.linkBits(settings, volley.bytes()) + chaserBits;
    double backBits = length * Sizes.linkBits(settings, volley.replyBytes()) + chaserBits;
    return new Pattern(
        volley,
        reverse,
        train.share(),
        reverse
            ? Math.max(0, outBits - Sizes.probeBits(settings))
            : Sizes.extraBits(settings, outBits),
        Sizes.extraBits(settings, backBits),
        saved);
  }

  Pattern savedUp() {
    return new Pattern(volley, reverse, share, outBits, backBits, true);
  }

  /** Its price in its own direction. */
  double bits() {
    return reverse ? backBits : outBits;
  }

  /** How often it is sent on a budget. */
  double rate(double trainBps) {
    return share * trainBps / bits();
  }
}
