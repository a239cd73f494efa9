package io.queuescope.probe.internal.lookout;

import static io.queuescope.probe.stamp.SenderTlvs.NO_DSCP;

import io.queuescope.collector.Finding;
import io.queuescope.probe.internal.protocol.Reply;
import io.queuescope.probe.live.Dscp;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import org.jspecify.annotations.Nullable;

/**
 * Notices a path that changes the DSCP. A STAMP reflector can say how a probe arrived (RFC 8972
 * 4.4), which tells the directions apart. Otherwise only the replies' own mark is seen.
 */
final class DscpWatch {
  private static final long ASK_EVERY_NS = 2_000_000_000L;

  /** So many questions may go unanswered before the replies' own mark must do. */
  private static final int PATIENCE_QUESTIONS = 3;

  private final int sent;
  private final boolean canAsk;
  private long askNs = Long.MIN_VALUE;
  private long lookNs = Long.MIN_VALUE;
  private int unanswered;
  private boolean answers;
  private int there = NO_DSCP;
  private int back = NO_DSCP;
  private @Nullable Finding finding;

  DscpWatch(PathSettings settings) {
    sent = settings.dscp();
    canAsk = settings.protocol() == Protocol.STAMP && settings.trainRate() > 0;
  }

  /** The DSCP for the last packet of the train that leaves now to ask about, or none. */
  int question(long nowNs) {
    if (!canAsk || nowNs < askNs) {
      return NO_DSCP;
    }
    askNs = nowNs + ASK_EVERY_NS;
    unanswered = Math.min(PATIENCE_QUESTIONS, unanswered + 1);
    return sent;
  }

  /** Takes a reply, and the DSCP with which it came; none if the socket cannot tell. */
  void onReply(Reply reply, int replyDscp, long nowNs) {
    if (reply.dscpThere != NO_DSCP) {
      answers = true;
      see(reply.dscpThere, reply.dscpGranted ? replyDscp : NO_DSCP);
    } else if (!answers && (!canAsk || unanswered == PATIENCE_QUESTIONS) && nowNs >= lookNs) {
      lookNs = nowNs + ASK_EVERY_NS;
      // Routers mark their own answers as network control, which is no fault of an unmarked path.
      see(NO_DSCP, sent == 0 ? NO_DSCP : replyDscp);
    }
  }

  @Nullable Finding finding() {
    return finding;
  }

  private void see(int seenThere, int seenBack) {
    if (seenThere == there && seenBack == back) {
      return;
    }
    there = seenThere;
    back = seenBack;
    boolean changedOut = there != NO_DSCP && there != sent;
    boolean changedBack = back != NO_DSCP && back != sent;
    String text = "DSCP " + Dscp.describe(sent);
    if (changedOut) {
      text += " becomes " + Dscp.describe(there) + " on the way out";
      text += changedBack ? ", and " + Dscp.describe(back) + " on the way back" : "";
    } else if (changedBack && there != NO_DSCP) {
      text += " becomes " + Dscp.describe(back) + " on the way back";
    } else if (changedBack) {
      text += " comes back as " + Dscp.describe(back) + ": the path or the far end changes it";
    }
    finding = changedOut || changedBack ? new Finding("dscp_changed", text) : null;
  }
}
