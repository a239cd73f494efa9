package io.queuescope.probe.passive.internal;

import io.queuescope.probe.capture.internal.CaptureClock;
import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.passive.internal.ProbeStream.Urgency;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** Finds the STAMP sessions, RTP streams and pings among packets, and feeds a path for each. */
public final class PathFinder {
  /** Streams of each kind that are followed at once, whether or not they prove to be paths. */
  static final int MOST_CANDIDATES = 4096;

  private static final long SWEEP_PERIOD_NS = 250_000_000L;
  private static final int MOST_NAMES_IN_NOTE = 3;

  private final Watch watch;
  private final StampFinder stamp;
  private final RtpFinder rtp;
  private final PingFinder pings;
  private long previousNs;
  private long sweptNs;

  public PathFinder(
      Collection<Integer> ports,
      long timeoutNs,
      TakenAt takenAt,
      CaptureClock clock,
      PathSinks sinks) {
    watch = new Watch(timeoutNs, takenAt, clock, sinks);
    stamp = new StampFinder(watch, ports);
    rtp = new RtpFinder(watch);
    pings = new PingFinder(watch);
  }

  /** Takes a packet that has a time. Returns whether it is a probe, as opposed to traffic. */
  public boolean onPacket(Packet packet) {
    int protocol = packet.stream.protocol;
    if (protocol == Packet.ICMP || protocol == Packet.ICMPV6) {
      pings.onPacket(packet);
    }
    if (protocol != Packet.UDP || !packet.hasPorts) {
      return false;
    }
    if (stamp.onPacket(packet)) {
      return true;
    }
    rtp.onPacket(packet);
    return false;
  }

  /** Takes a packet that an ICMP error quoted. */
  public void onRefused(Packet quoted) {
    stamp.onRefused(quoted);
    pings.onRefused(quoted);
  }

  /** Takes a span in which the capture missed packets, so that losses in it are called local. */
  public void onDrops(long fromNs, long toNs) {
    watch.onDrops(fromNs, toNs);
  }

  /** Lets time pass for the paths that have gone silent, and now and then for {@code others}. */
  public void onTime(long timeNs, LongConsumer others) {
    // One packet with a wild time must not expire every probe in flight.
    long nowNs = Math.min(previousNs, timeNs);
    previousNs = timeNs;
    if (Math.abs(nowNs - sweptNs) >= SWEEP_PERIOD_NS) {
      sweptNs = nowNs;
      release(nowNs, Urgency.PATIENT);
      others.accept(nowNs);
    }
  }

  /** Holds back the probes seen from {@code timeNs} on. */
  public void holdFrom(long timeNs) {
    watch.barrierNs = timeNs;
  }

  /** Passes on all that is not held back and has had its time by {@code nowNs}. */
  public void settle(long nowNs) {
    release(nowNs, Urgency.DUE);
  }

  /** Passes on all that is not held back, once the capture is over. */
  public void settleForGood() {
    forEach(stream -> stream.release(previousNs, Urgency.LAST_STEPS));
  }

  /** Lets go of the paths not seen since {@code timeNs}, to make room for others. */
  public void retireSilentSince(long timeNs) {
    for (ProbeStream path : List.copyOf(watch.paths)) {
      if (path.lastSeenNs < timeNs) {
        path.close(previousNs);
        watch.retire(path);
      }
    }
  }

  /** Ends every path, and returns what the user should know. */
  public List<String> finish() {
    forEach(stream -> stream.close(previousNs));
    List<String> notes = pathNotes();
    if (stamp.cutShort() > 0) {
      notes.add(
          "the snap length cut "
              + stamp.cutShort()
              + " STAMP packets too short to read; capture at least 160 bytes of each");
    }
    if (watch.crowdedOut > 0) {
      notes.add(
          "too many probes were in flight to follow, so "
              + watch.crowdedOut
              + " have no outcome; filter the capture, or lower --timeout");
    }
    if (watch.streamsIgnored() > 0) {
      notes.add(
          "only "
              + Watch.MOST_PATHS
              + " paths are measured, and "
              + watch.streamsIgnored()
              + " more were left out; filter the capture to see them");
    }
    return notes;
  }

  private void forEach(Consumer<ProbeStream> action) {
    stamp.forEach(action);
    rtp.forEach(action);
    pings.forEach(action);
  }

  private void release(long nowNs, Urgency urgency) {
    for (int i = 0; i < watch.paths.size(); i++) {
      watch.paths.get(i).release(nowNs, urgency);
    }
  }

  private List<String> pathNotes() {
    Map<String, List<String>> namesByNote = new LinkedHashMap<>();
    for (ProbeStream path : watch.paths) {
      String note = path.note();
      if (note != null) {
        namesByNote.computeIfAbsent(note, unused -> new ArrayList<>()).add(path.name);
      }
    }
    List<String> notes = new ArrayList<>();
    namesByNote.forEach(
        (note, names) ->
            notes.add(
                (names.size() > MOST_NAMES_IN_NOTE
                        ? names.size() + " paths"
                        : String.join(", ", names))
                    + ": "
                    + note));
    return notes;
  }
}
