package io.queuescope.probe.record;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate.Status;
import io.queuescope.collector.Fate;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.ProbeOutcome.Busy;
import io.queuescope.collector.ProbeOutcome.Role;
import java.util.List;

/** The constants of the recording format, which docs/recording.md describes. */
final class Format {
  static final byte[] MAGIC = {(byte) 0x89, 'Q', 'S', 'R', 'E', 'C', '\r', '\n'};
  static final int VERSION = 2;
  static final int MOST_BLOCK_BYTES = 1 << 20;

  static final int HEADER = 1;
  static final int SOURCE = 2;
  static final int OUTCOME = 3;
  static final int EVENT = 4;
  static final int GAP = 5;

  /** Since version 2: an outcome with a role, or whose reply differs in size. */
  static final int SPECIAL_OUTCOME = 6;

  static final int REMARKS = 7;

  static final int FATE_MASK = 0x07;
  static final int BUSY_SHIFT = 3;
  static final int BUSY_MASK = 0x03;
  static final int HAS_ARRIVAL = 0x20;
  static final int HAS_REPLY_SEND = 0x40;
  static final int HAS_REPLY_ARRIVAL = 0x80;

  // A constant's place in its list is its code in the file: only ever add at the end.
  static final List<Fate> FATES =
      List.of(
          Fate.RECEIVED, Fate.LOST_FORWARD, Fate.LOST_REVERSE, Fate.LOST_UNKNOWN, Fate.LOST_LOCAL);
  static final List<Busy> BUSY = List.of(Busy.UNKNOWN, Busy.NO, Busy.YES);
  static final List<Role> ROLES = List.of(Role.PROBE, Role.CHASER, Role.EXTRA_REPLY);
  static final List<Discipline> DISCIPLINES =
      List.of(
          Discipline.UNKNOWN,
          Discipline.FIFO,
          Discipline.AQM,
          Discipline.FAIR,
          Discipline.POLICER,
          Discipline.RADIO);
  static final List<Status> STATUSES =
      List.of(Status.UNKNOWN, Status.ESTIMATED, Status.GIVEN, Status.LOWER_BOUND);
  static final List<PathEvent> EVENTS =
      List.of(
          PathEvent.SENT,
          PathEvent.LATE,
          PathEvent.DUPLICATE,
          PathEvent.REORDERED,
          PathEvent.STRAY,
          PathEvent.BAD_TIMESTAMP,
          PathEvent.SOCKET_DROP,
          PathEvent.SEND_ERROR,
          PathEvent.SIZE_ERROR,
          PathEvent.LATE_SEND,
          PathEvent.PATH_CHANGED);

  private Format() {}
}
