package io.queuescope.probe.passive.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The replies to one request that asked for several (RFC 10052), which the reflector numbers. */
final class ReplyTrain {
  /**
   * Further than this from the others, a number belongs to no train that a reflector would send.
   */
  static final int LONGEST = 1024;

  /** One reply: the reflector's number, T3 and the time of capture. */
  static final class Reply {
    final int number;
    final long capturedNs;
    long sentNs;

    Reply(int number, long sentNs, long capturedNs) {
      this.number = number;
      this.sentNs = sentNs;
      this.capturedNs = capturedNs;
    }
  }

  private final List<Reply> replies = new ArrayList<>();
  private int lowest;
  private int highest;

  ReplyTrain(Reply first) {
    replies.add(first);
    lowest = first.number;
    highest = first.number;
  }

  /** Returns whether the reply is a new one of this train. */
  boolean add(Reply reply) {
    if (Math.abs((long) (reply.number - replies.get(0).number)) >= LONGEST
        || get(reply.number) != null) {
      return false;
    }
    replies.add(reply);
    lowest = reply.number - lowest < 0 ? reply.number : lowest;
    highest = reply.number - highest > 0 ? reply.number : highest;
    return true;
  }

  @Nullable Reply get(int number) {
    for (int i = replies.size() - 1; i >= 0 && number - highest <= 0; i--) {
      if (replies.get(i).number == number) {
        return replies.get(i);
      }
    }
    return null;
  }

  int count() {
    return replies.size();
  }

  /** The count asked for, unless the replies show more. */
  int length(int asked) {
    return Math.max(asked, highest - lowest + 1);
  }

  /** The first reply's number: {@code expected} if that fits, else it is the tail that was lost. */
  int first(int expected, int length) {
    return expected - lowest <= 0 && highest - expected < length ? expected : lowest;
  }
}
