package io.queuescope.probe.transfer.internal;

import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.capture.internal.CaptureClock;
import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.capture.internal.RecentMap;
import io.queuescope.probe.capture.internal.StreamKey;
import io.queuescope.probe.passive.internal.PathSinks;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Follows the TCP connections of a capture, and makes paths of the transfers with the most data.
 * For one thread.
 */
public final class Transfers {
  private static final int MOST_PATHS = 100;
  private static final int MOST_CONNECTIONS = 32_768;
  private static final int MOST_CANDIDATES = 16_384;

  /** By this lead a transfer takes the smallest path's place, so that equals do not take turns. */
  private static final int LEAD_TO_DISPLACE = 2;

  final long timeoutNs;
  final boolean windowed;
  final CaptureClock clock;
  final PathSinks sinks;
  final Budget budget = new Budget();
  final ProbeOutcome outcome = new ProbeOutcome();

  /** Segments seen at or after this time are held back, so that a report ends exactly here. */
  long barrierNs = Long.MAX_VALUE;

  private final RecentMap<Connection> connections =
      new RecentMap<>(MOST_CONNECTIONS, Connection::close);
  private final RecentMap<Transfer> candidates = new RecentMap<>(MOST_CANDIDATES, Transfer::close);
  private final Map<StreamKey, Transfer> paths = new LinkedHashMap<>();
  private final List<Transfer> withSegmentsWaiting = new ArrayList<>();
  private final TcpHeader header = new TcpHeader();
  private final StreamKey key = new StreamKey();

  /** The smallest path's bytes when they were last looked at; they only grow. */
  private long smallestBytes;

  private boolean crowded;
  private long cutShort;
  private long dropsToNs = -1;

  /** With {@code windowed}, it can tell what limited each window as well as the whole. */
  public Transfers(long timeoutNs, boolean windowed, CaptureClock clock, PathSinks sinks) {
    this.timeoutNs = timeoutNs;
    this.windowed = windowed;
    this.clock = clock;
    this.sinks = sinks;
  }

  /** Takes a TCP packet that has a time. */
  public void onPacket(Packet packet) {
    if (!header.read(packet)) {
      cutShort += packet.continuation ? 0 : 1;
      return;
    }
    budget.onPacket();
    boolean descends = packet.stream.descending();
    Connection connection = connections.get(key.set(packet.stream, descends, 0));
    if (connection != null && connection.supersededBy(header, descends)) {
      connection.close();
      connection = null;
    }
    if (connection == null) {
      StreamKey ends = key.copy();
      connection = new Connection(ends, this);
      connections.put(ends, connection);
    }
    connection.onPacket(header, descends);
  }

  /** Takes the end of a span in which the capture missed packets. */
  public void onDrops(long toNs) {
    dropsToNs = toNs;
  }

  public void holdFrom(long timeNs) {
    barrierNs = timeNs;
  }

  /** Passes on all that is not held back and has had its time by {@code nowNs}. */
  public void release(long nowNs) {
    for (Transfer transfer : withSegmentsWaiting) {
      transfer.release(nowNs);
      transfer.listed = !transfer.idle();
    }
    withSegmentsWaiting.removeIf(transfer -> !transfer.listed);
  }

  /** Passes on all that is not held back, once the capture is over. */
  public void releaseForGood() {
    paths.values().forEach(Transfer::releaseForGood);
  }

  /** Tells each path what limited it in the current window, which may be one that {@code ends}. */
  public void remarkOnWindow(boolean ends) {
    paths.values().forEach(path -> path.remarkOnWindow(ends));
  }

  /** Tells each path what limited it over the whole capture. */
  public void remarkOnWhole() {
    paths.values().forEach(Transfer::remarkOnWhole);
  }

  public void retireSilentSince(long timeNs) {
    for (Transfer path : List.copyOf(paths.values())) {
      if (path.lastSeenNs < timeNs) {
        path.close();
        retire(path);
      }
    }
  }

  /** Ends every transfer, and returns what the user should know. */
  public List<String> finish() {
    paths.values().forEach(Transfer::close);
    List<String> notes = new ArrayList<>();
    if (crowded) {
      notes.add(
          "only the "
              + MOST_PATHS
              + " largest TCP transfers are measured; filter the capture to see others");
    }
    if (cutShort > 0) {
      notes.add(
          cutShort
              + " TCP headers are damaged or too short to read; capture at least 160 bytes of each packet");
    }
    if (budget.lumps > 0) {
      notes.add(
          budget.lumps
              + " offloaded frames or gaps in TCP's numbers were too many to split, and count as one segment each");
    }
    return notes;
  }

  Transfer between(StreamKey ends, boolean reversed) {
    Transfer transfer = paths.get(key.setHosts(ends, reversed));
    transfer = transfer == null ? candidates.get(key) : transfer;
    if (transfer == null) {
      transfer = new Transfer(key.copy(), this);
      candidates.put(transfer.hosts, transfer);
    }
    return transfer;
  }

  /** Takes a transfer that is large enough to be a path, at each of its segments. */
  void onData(Transfer transfer) {
    if (!transfer.listed) {
      transfer.listed = true;
      withSegmentsWaiting.add(transfer);
    }
    if (!transfer.isOpen() && makeRoomFor(transfer)) {
      candidates.remove(transfer.hosts);
      paths.put(transfer.hosts, transfer);
      transfer.open();
    }
  }

  /** Whether a gap may be the capture's own. A segment that it saw twice was sent twice. */
  boolean droppedAround(Segment segment) {
    return !segment.passedTheCapture() && Math.abs(segment.seenNs - dropsToNs) <= timeoutNs;
  }

  private boolean makeRoomFor(Transfer newcomer) {
    if (paths.size() < MOST_PATHS) {
      return true;
    }
    crowded = true;
    if (newcomer.bytes <= LEAD_TO_DISPLACE * smallestBytes) {
      return false;
    }
    Transfer smallest =
        Collections.min(paths.values(), Comparator.comparingLong(path -> path.bytes));
    smallestBytes = smallest.bytes;
    if (newcomer.bytes <= LEAD_TO_DISPLACE * smallestBytes) {
      return false;
    }
    retire(smallest);
    candidates.remove(newcomer.hosts);
    candidates.put(smallest.hosts, smallest);
    return true;
  }

  private void retire(Transfer path) {
    paths.remove(path.hosts);
    path.discard();
    sinks.retire(path.name());
    smallestBytes = 0;
  }
}
