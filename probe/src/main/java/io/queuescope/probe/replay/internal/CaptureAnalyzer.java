package io.queuescope.probe.replay.internal;

import io.queuescope.collector.Finding;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.probe.capture.internal.CaptureClock;
import io.queuescope.probe.capture.internal.Copies;
import io.queuescope.probe.capture.internal.Dissector;
import io.queuescope.probe.capture.internal.Frame;
import io.queuescope.probe.capture.internal.FrameSink;
import io.queuescope.probe.capture.internal.Packet;
import io.queuescope.probe.passive.internal.PathFinder;
import io.queuescope.probe.passive.internal.TakenAt;
import io.queuescope.probe.replay.internal.ReplayListener.Step;
import io.queuescope.probe.traffic.TrafficProfile;
import io.queuescope.probe.traffic.internal.TrafficProfiler;
import io.queuescope.probe.transfer.internal.Transfers;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Frames in, from a file or an interface; paths and a traffic profile out. For one thread. */
public final class CaptureAnalyzer implements FrameSink {
  /**
   * How probes are recognised.
   *
   * @param ports the UDP ports on which everything is taken for STAMP
   * @param timeoutNs how long a probe may take before it is lost
   */
  public record Settings(Set<Integer> ports, long timeoutNs, TakenAt takenAt) {}

  private final long timeoutNs;
  private final ReplayListener listener;
  private final Dissector dissector = new Dissector();
  private final Copies copies = new Copies();
  private final CaptureClock clock = new CaptureClock();
  private final PathFinder paths;
  private final Transfers transfers;
  private final LongConsumer sweepTransfers;
  private final TrafficProfiler whole = new TrafficProfiler();
  private final Timeline timeline;
  private final List<String> notes = new ArrayList<>();
  private @Nullable TrafficProfiler window;
  private long nowNs;

  public CaptureAnalyzer(Settings settings, Pace pace, ReplayListener listener) {
    timeoutNs = settings.timeoutNs();
    this.listener = listener;
    paths = new PathFinder(settings.ports(), timeoutNs, settings.takenAt(), clock, listener);
    transfers = new Transfers(timeoutNs, pace.stepNs() > 0, clock, listener);
    sweepTransfers = transfers::release;
    timeline = new Timeline(pace, this::counts, this::endWindow);
    window = pace.profiled() ? new TrafficProfiler() : null;
  }

  @Override
  public void onFrame(Frame frame) {
    Packet packet = dissector.dissect(frame);
    boolean probe = false;
    if (frame.timeNs != ProbeOutcome.NO_TIME) {
      onTime(frame.timeNs);
      copies.mark(packet);
      probe = !packet.copy && measure(packet);
    }
    whole.onPacket(packet, probe);
    if (window != null) {
      window.onPacket(packet, probe);
    }
  }

  @Override
  public void onDrops(long packets, long fromNs, long toNs) {
    whole.onDrops(packets);
    if (toNs != ProbeOutcome.NO_TIME) {
      paths.onDrops(fromNs, toNs);
      transfers.onDrops(toNs);
      if (window != null) {
        window.onDrops(packets);
      }
    }
  }

  @Override
  public void onNote(String note) {
    notes.add(note);
  }

  /** Lets time pass, with or without a packet. */
  public void onTime(long timeNs) {
    if (timeline.advance(timeNs)) {
      deliverStepsEndedBy(Long.MAX_VALUE);
    }
    nowNs = timeNs;
    deliverStepsEndedBy(timeNs - timeoutNs);
    paths.onTime(timeNs, sweepTransfers);
  }

  public CaptureCounts counts() {
    return new CaptureCounts(whole.packets(), whole.wireBytes(), whole.drops());
  }

  /** Lets go of the paths not seen since {@code timeNs}. */
  public void retirePathsSilentSince(long timeNs) {
    paths.retireSilentSince(timeNs);
    transfers.retireSilentSince(timeNs);
  }

  /** Settles what is open, and gives the profile of all frames. */
  public TrafficProfile finish() {
    // These steps' probes had less than their timeout, but no more will be seen of them.
    for (Step step; (step = timeline.takeEndedBy(Long.MAX_VALUE)) != null; ) {
      holdFrom(step.endNs());
      paths.settleForGood();
      transfers.releaseForGood();
      deliver(step);
    }
    notes.addAll(paths.finish());
    notes.addAll(transfers.finish());
    timeline.finish();
    deliverStepsEndedBy(Long.MAX_VALUE);
    transfers.remarkOnWhole();
    String unread = dissector.note();
    if (unread != null) {
      notes.add(unread);
    }
    List<Finding> findings = new ArrayList<>();
    clock.finding().ifPresent(findings::add);
    copies.finding().ifPresent(findings::add);
    findings.addAll(dissector.findings());
    return whole.finish(notes, findings);
  }

  /** Returns whether the packet is a probe, as opposed to traffic. */
  private boolean measure(Packet packet) {
    clock.onPacket(packet.timeNs);
    if (packet.stream.protocol == Packet.TCP) {
      transfers.onPacket(packet);
      return false;
    }
    Packet refused = dissector.refusedBy(packet);
    if (refused != null) {
      paths.onRefused(refused);
    }
    return paths.onPacket(packet);
  }

  private void holdFrom(long timeNs) {
    paths.holdFrom(timeNs);
    transfers.holdFrom(timeNs);
  }

  private void deliver(Step step) {
    transfers.remarkOnWindow(step.endsWindow());
    listener.onStep(step);
  }

  private void deliverStepsEndedBy(long timeNs) {
    for (Step step; (step = timeline.takeEndedBy(timeNs)) != null; ) {
      holdFrom(step.endNs());
      paths.settle(nowNs);
      transfers.release(nowNs);
      deliver(step);
    }
    holdFrom(timeline.nextEndNs());
  }

  private @Nullable TrafficProfile endWindow() {
    TrafficProfiler ended = window;
    if (ended == null) {
      return null;
    }
    window = new TrafficProfiler();
    return ended.finish(List.of(), List.of());
  }
}
