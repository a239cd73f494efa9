package io.queuescope.collector;

/**
 * One probe and what became of it. Mutable, so that a source fills a single instance again and
 * again. Times are nanoseconds since 1970 on the clock of the host that took them.
 */
public final class ProbeOutcome {
  /** Stands for a time that was not observed. */
  public static final long NO_TIME = Long.MIN_VALUE;

  /** The train position of a probe whose source cannot tell; the collector then recognises it. */
  public static final int POSITION_UNKNOWN = -1;

  /** Whether the probe found the queue occupied. Only a simulator's trace knows. */
  public enum Busy {
    UNKNOWN,
    NO,
    YES
  }

  /** The part that a packet plays. */
  public enum Role {
    PROBE,
    /** A small probe from a second port, sent right behind the train before it. */
    CHASER,
    /**
     * A further reply that the probe before it asked for, which makes a train on the way back. It
     * repeats that probe's send time and size, and does not count as a probe.
     */
    EXTRA_REPLY
  }

  private long sendNs;
  private int replySizeBytes;
  private Role role = Role.PROBE;
  private int sizeBytes;
  private Fate fate = Fate.LOST_UNKNOWN;
  private long arrivalNs = NO_TIME;
  private long replySendNs = NO_TIME;
  private long replyArrivalNs = NO_TIME;
  private int trainPosition = POSITION_UNKNOWN;
  private Busy busy = Busy.UNKNOWN;

  /** Starts describing another probe, and forgets all else. The size is what the link carries. */
  public ProbeOutcome reset(long sendNs, int sizeBytes, Fate fate) {
    this.sendNs = sendNs;
    this.sizeBytes = sizeBytes;
    this.fate = fate;
    replySizeBytes = sizeBytes;
    role = Role.PROBE;
    arrivalNs = NO_TIME;
    replySendNs = NO_TIME;
    replyArrivalNs = NO_TIME;
    trainPosition = POSITION_UNKNOWN;
    busy = Busy.UNKNOWN;
    return this;
  }

  /** Sets when the probe reached the far end, on that end's clock (STAMP's T2). */
  public ProbeOutcome arrivedAt(long arrivalNs) {
    this.arrivalNs = arrivalNs;
    return this;
  }

  /** Sets when the reply left, on the far clock (T3), and came back, on the sender's (T4). */
  public ProbeOutcome repliedAt(long replySendNs, long replyArrivalNs) {
    this.replySendNs = replySendNs;
    this.replyArrivalNs = replyArrivalNs;
    return this;
  }

  /** Sets the place in a train: 0 for its head or a single probe, then 1, 2 and so on. */
  public ProbeOutcome atTrainPosition(int trainPosition) {
    this.trainPosition = trainPosition;
    return this;
  }

  /** Sets the size of the reply, seen or asked for, where it is not that of the probe. */
  public ProbeOutcome withReplySize(int replySizeBytes) {
    this.replySizeBytes = replySizeBytes;
    return this;
  }

  public ProbeOutcome inRole(Role role) {
    this.role = role;
    return this;
  }

  public ProbeOutcome found(Busy busy) {
    this.busy = busy;
    return this;
  }

  public long sendNs() {
    return sendNs;
  }

  public int sizeBytes() {
    return sizeBytes;
  }

  public int replySizeBytes() {
    return replySizeBytes;
  }

  public Role role() {
    return role;
  }

  public Fate fate() {
    return fate;
  }

  public long arrivalNs() {
    return arrivalNs;
  }

  public long replySendNs() {
    return replySendNs;
  }

  public long replyArrivalNs() {
    return replyArrivalNs;
  }

  public int trainPosition() {
    return trainPosition;
  }

  public Busy busy() {
    return busy;
  }
}
