package io.queuescope.probe.passive.internal;

/**
 * Gives a size and a send time to probes that were lost before the place of capture. A full queue
 * drops the large packets of trains first; taken for single probes, they would inflate the loss
 * that Poisson samples saw. So it learns the trains' length, and completes those that lack members.
 */
final class TrainShape {
  private static final int LONGEST_TRAIN = 32;
  private static final long BACK_TO_BACK_NS = 1_000_000;

  /** The spacing given to members that were not seen. */
  private static final long MEMBER_GAP_NS = 10_000;

  /** So many lost right behind a train's member are the tail of a long one. */
  private static final int LOST_TAIL = 3;

  private final int[] trainsByLength = new int[LONGEST_TRAIN + 1];
  private int singleBytes = Integer.MAX_VALUE;
  private int memberBytes;
  private int usualLength;

  /** Whether the sender mixes in longer trains, whose lengths cannot be learnt. */
  private boolean longTrains;

  private int tailLeft;

  /** The members of the current train so far, and how many of them up to the last that was seen. */
  private int members;

  private int membersSeen;
  private long lastSendNs;

  /** Takes each probe that was seen, in order. */
  void onSeen(Sighting probe) {
    singleBytes = Math.min(singleBytes, probe.sizeBytes);
    boolean member = large(probe);
    if (!member || probe.stamp - lastSendNs > BACK_TO_BACK_NS) {
      endTrain();
    }
    if (member) {
      membersSeen = ++members;
      memberBytes = probe.sizeBytes;
      longTrains |= members > 2 * Math.max(usualLength, LOST_TAIL + 1);
    }
    lastSendNs = probe.stamp;
  }

  /** Fills in the first of {@code ring}, one of {@code missing} in a row that were not seen. */
  void complete(SightingRing ring, int missing) {
    Sighting probe = ring.get(0);
    int headOfNext = missing < usualLength ? missingHead(ring, missing) : 0;
    if (members > 0 && missing < ring.size() && ring.get(missing).stamp == lastSendNs) {
      // Our sender gives all of a train one T1, whatever its length.
      probe.stamp = lastSendNs;
    } else if (members > 0 && longTrains && (tailLeft > 0 || missing >= LOST_TAIL)) {
      tailLeft = missing - 1;
      probe.stamp = Math.min(probe.stamp, lastSendNs + MEMBER_GAP_NS);
    } else if (members > 0 && members < usualLength) {
      probe.stamp = Math.min(probe.stamp, lastSendNs + MEMBER_GAP_NS);
    } else if (missing <= headOfNext) {
      endTrain();
      probe.stamp = Math.max(lastSendNs, ring.get(missing).stamp - missing * MEMBER_GAP_NS);
    } else {
      endTrain();
      // A run of just a train's length, or little more, is far likelier a train than chance.
      if (usualLength == 0 || missing != usualLength) {
        probe.sizeBytes = Math.min(singleBytes, probe.sizeBytes);
        lastSendNs = probe.stamp;
        return;
      }
    }
    members++;
    probe.sizeBytes = memberBytes;
    lastSendNs = probe.stamp;
  }

  /** How many members the train at {@code offset} lacks that cannot have been lost at its tail. */
  private int missingHead(SightingRing ring, int offset) {
    if (offset >= ring.size() || !large(ring.get(offset))) {
      return 0;
    }
    int length = 1;
    while (length < usualLength && offset + length < ring.size()) {
      Sighting next = ring.get(offset + length);
      if (next.seen() && !large(next)) {
        return usualLength - length;
      }
      length++;
    }
    return 0;
  }

  private boolean large(Sighting probe) {
    return probe.sizeBytes >= 500 && probe.sizeBytes / 2 >= singleBytes;
  }

  /** Loss shortens most trains and chance joins a few, so the longest common length is the one. */
  private void endTrain() {
    if (membersSeen >= 2 && membersSeen <= LONGEST_TRAIN) {
      trainsByLength[membersSeen]++;
      int commonest = 0;
      for (int length = 2; length <= LONGEST_TRAIN; length++) {
        commonest = Math.max(commonest, trainsByLength[length]);
        if (trainsByLength[length] > commonest / 8) {
          usualLength = length;
        }
      }
    }
    members = 0;
    membersSeen = 0;
  }
}
