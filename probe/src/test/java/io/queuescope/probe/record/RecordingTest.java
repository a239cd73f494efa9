package io.queuescope.probe.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.collector.Discipline;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Fate;
import io.queuescope.collector.Finding;
import io.queuescope.collector.Hints;
import io.queuescope.collector.PathEvent;
import io.queuescope.collector.PathReport;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.ProbeOutcome;
import io.queuescope.collector.Remarks;
import io.queuescope.probe.input.InputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordingTest {
  private static final RecordingHeader HEADER =
      new RecordingHeader("Zürich", new Hints(1e7, null, 0.002), Duration.ofSeconds(60));
  private static final PathSource SOURCE =
      new PathSource("stamp", "kernel", true, Map.of("dscp", "46"));

  @TempDir Path folder;
  private final Transcript live = new Transcript();
  private final Transcript replayed = new Transcript();
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private final Random random = new Random(1);

  @Test
  void replaysExactlyWhatTheLiveSinkGot() {
    try (Recorder recorder =
        Recorder.create(new RecordingFiles(file()), HEADER, 1000, live, warnings::add)) {
      recorder.onSource(SOURCE);
      feed(recorder, 2000);
      recorder.onSource(new PathSource("stamp", "user", false, Map.of()));
      feed(recorder, 2000);
    }
    try (Recording recording = Recording.open(file())) {
      assertThat(recording.header()).isEqualTo(HEADER);
      assertThat(recording.replay(replayed)).isEmpty();
    }
    assertThat(replayed.lines).hasSize(8002).isEqualTo(live.lines);
    assertThat(warnings).isEmpty();
  }

  @Test
  void hasACodeForEveryConstant() {
    assertThat(Format.EVENTS).containsExactlyInAnyOrder(PathEvent.values());
    assertThat(Format.FATES).containsExactlyInAnyOrder(Fate.values());
    assertThat(Format.ROLES).containsExactlyInAnyOrder(ProbeOutcome.Role.values());
    assertThat(Format.DISCIPLINES).containsExactlyInAnyOrder(Discipline.values());
    assertThat(Format.STATUSES).containsExactlyInAnyOrder(Estimate.Status.values());
    assertThat(Format.BUSY).containsExactlyInAnyOrder(ProbeOutcome.Busy.values());
  }

  /** The file was put together from docs/recording.md by a script, not by the recorder. */
  @Test
  void opensAFileOfVersion1() throws IOException {
    try (Recording recording = Recording.of(new ByteArrayInputStream(version1()), "fixture")) {
      assertThat(recording.header()).isEqualTo(HEADER);
      assertThat(recording.replay(replayed))
          .containsExactly("fixture: 7 entries are missing, as the disk was full or slow");
    }
    assertThat(replayed.lines)
        .containsExactly(
            "[stamp, kernel, true, {dscp=46}]",
            "SENT 1800000000000000000",
            "[RECEIVED, 1800000000000000000, 86, 0, UNKNOWN, 1799999999700000000, 1799999999700005000, 1800000000002000000]",
            "[LOST_REVERSE, 1800000000010000000, 1442, 3, YES, -, -, -]",
            "PATH_CHANGED 1800000000020000000");
  }

  @Test
  void refusesALaterVersionByName() throws IOException {
    byte[] later = version1();
    later[9] = 3;
    assertThatThrownBy(() -> Recording.of(new ByteArrayInputStream(later), "x"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("version 3");
  }

  @Test
  void rotatesBySizeAndReplaysTheWholeRunFromAnyPart() throws IOException {
    record(new RecordingFiles(file(), 4000, 0), 1000);
    assertThat(parts())
        .hasSizeGreaterThan(10)
        .allSatisfy(part -> assertThat(Files.size(part)).isLessThanOrEqualTo(4000));
    Path third = folder.resolve("a.qsr.3");
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("a.qsr.3.gz")))) {
      Files.copy(third, out);
    }
    Files.delete(third);
    for (String name : List.of("a.qsr", "a.qsr.2", "a.qsr.3.gz")) {
      assertThat(replay(folder.resolve(name))).isEmpty();
      assertThat(replayed.lines).isEqualTo(live.lines);
    }
  }

  @Test
  void keepsOnlyTheNewestPartsAndSaysThatTheStartIsMissing() throws IOException {
    record(new RecordingFiles(file(), 4000, 3), 1000);
    assertThat(parts()).hasSize(3);
    assertThat(replay(file())).singleElement().asString().contains("its start");
    assertThat(replayed.lines.get(0)).isEqualTo(live.lines.get(0));
    assertThat(live.lines).endsWith(replayed.lines.stream().skip(1).toArray(String[]::new));
  }

  @Test
  void neverOverwritesAnEarlierRun() {
    record(new RecordingFiles(file()), 10);
    List<String> earlier = List.copyOf(live.lines);
    assertThatThrownBy(() -> record(new RecordingFiles(file()), 1))
        .hasMessageContaining("never overwrites");
    live.lines.clear();
    try (Recorder again =
        Recorder.resume(new RecordingFiles(file(), 4000, 100), HEADER, 1000, live, warnings::add)) {
      feed(again, 500);
    }
    replay(folder.resolve("a.qsr.1"));
    assertThat(replayed.lines).isEqualTo(earlier);
    replay(file());
    assertThat(live.lines).endsWith(replayed.lines.toArray(String[]::new));
  }

  @Test
  void restartsKeepNoMorePartsThanAskedForAndSpareOtherFiles() throws IOException {
    Files.writeString(folder.resolve("a.qsr.1"), "precious notes");
    record(new RecordingFiles(folder.resolve("a.qsr.2.gz")), 10);
    for (int run = 0; run < 6; run++) {
      try (Recorder recorder =
          Recorder.resume(new RecordingFiles(file(), 4000, 3), HEADER, 1000, live, warnings::add)) {
        feed(recorder, 10);
      }
    }
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder("a.qsr", "a.qsr.7", "a.qsr.6", "a.qsr.2.gz", "a.qsr.1");
    assertThat(warnings).isEmpty();
  }

  @Test
  void leavesAForeignFileAlone() throws IOException {
    Files.writeString(file(), "precious notes");
    try (Recorder recorder =
        Recorder.resume(new RecordingFiles(file()), HEADER, 1, live, warnings::add)) {
      feed(recorder, 1);
    }
    assertThat(file()).hasContent("precious notes");
    assertThat(warnings).singleElement().asString().contains("not a recording");
    assertThat(live.lines).hasSize(2);
  }

  @Test
  void waitsForARecorderThatStillHoldsTheFile() {
    Recorder old = byHand(new RecordingFiles(file()));
    feed(old, 5);
    old.flush();
    live.lines.clear();
    Recorder next = byHand(new RecordingFiles(file()));
    feed(next, 5);
    next.flush();
    assertThat(next.active()).isFalse();
    old.close();
    next.close();
    replay(file());
    assertThat(replayed.lines).isEqualTo(live.lines);
  }

  @Test
  void aFileCutAnywhereGivesAllWholeBlocks() throws IOException {
    Recorder recorder = byHand(new RecordingFiles(file()));
    List<Long> blockEnds = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      feed(recorder, 2);
      recorder.flush();
      blockEnds.add(Files.size(file()));
    }
    recorder.close();
    byte[] whole = Files.readAllBytes(file());
    for (long length = blockEnds.get(0); length <= whole.length; length++) {
      long cut = length;
      Transcript read = new Transcript();
      List<String> said =
          Recording.of(new ByteArrayInputStream(Arrays.copyOf(whole, (int) cut)), "x").replay(read);
      int blocks = (int) blockEnds.stream().filter(end -> end <= cut).count();
      assertThat(read.lines).isEqualTo(live.lines.subList(0, 4 * blocks));
      assertThat(said).hasSize(blockEnds.contains(cut) ? 0 : 1);
    }
  }

  @Test
  void aFailingDiskStopsNothingAndTheGapIsOnRecord() throws IOException {
    Path gone = Files.createDirectory(folder.resolve("gone"));
    Recorder recorder = byHand(new RecordingFiles(gone.resolve("a.qsr")));
    feed(recorder, 1);
    recorder.flush();
    Files.delete(gone.resolve("a.qsr"));
    Files.delete(gone);
    feed(recorder, 3);
    recorder.flush();
    recorder.flush();
    assertThat(recorder.active()).isFalse();
    Files.createDirectory(gone);
    feed(recorder, 2);
    recorder.close();
    assertThat(live.lines).hasSize(12);
    assertThat(recorder.dropped()).isEqualTo(6);
    assertThat(warnings).hasSize(2);
    assertThat(replay(gone.resolve("a.qsr")))
        .anyMatch(line -> line.contains("6 entries are missing"));
    assertThat(replayed.lines).isEqualTo(live.lines.subList(8, 12));
  }

  @Test
  void aFileThatIsCopiedAndEmptiedGoesOnAsTheNextPart() throws IOException {
    Recorder recorder = byHand(new RecordingFiles(file()));
    feed(recorder, 3);
    recorder.flush();
    Files.copy(file(), folder.resolve("a.qsr.1"));
    Files.write(file(), new byte[0]);
    feed(recorder, 3);
    recorder.close();
    assertThat(replay(file())).isEmpty();
    assertThat(replayed.lines).isEqualTo(live.lines);
  }

  @Test
  void aWriterThatLagsCostsEntriesButNeverTheFeedersTime() {
    Recorder recorder = byHand(new RecordingFiles(file()));
    feed(recorder, 1500);
    recorder.close();
    assertThat(live.lines).hasSize(3000);
    assertThat(replay(file())).singleElement().asString().contains(recorder.dropped() + " entries");
    assertThat(replayed.lines).isEqualTo(live.lines.subList(0, 3000 - (int) recorder.dropped()));
  }

  @Test
  void survivesAnyBytesEvenUnderARightChecksum() throws IOException {
    byte[] clean = version1();
    int noticed = 0;
    for (int round = 0; round < 5000; round++) {
      byte[] bytes = clean.clone();
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      for (int at = 10; at < clean.length; ) {
        int length = ByteBuffer.wrap(clean).getInt(at);
        CRC32C checksum = new CRC32C();
        checksum.update(bytes, at + 4, length);
        ByteBuffer.wrap(bytes).putInt(at + 4 + length, (int) checksum.getValue());
        at += length + 8;
      }
      try {
        noticed +=
            Recording.of(new ByteArrayInputStream(bytes), "x")
                    .replay(new Transcript())
                    .toString()
                    .contains("damaged")
                ? 1
                : 0;
      } catch (InputException refusal) {
        assertThat(refusal).hasMessageStartingWith("x: ");
      }
    }
    assertThat(noticed).isPositive();
  }

  @Test
  void remarksReplayInTheirPlaceAndEachPartKnowsThoseInForce() throws IOException {
    Estimate some = Estimate.estimated(2, 1, 3);
    Estimate none = Estimate.unknown("too few");
    Remarks full =
        new Remarks(
            List.of(new Finding("port_closed", "port 862 is closed"), new Finding("x", "é")),
            new PathReport.Hop(4, "2001:db8::4"),
            new PathReport.Transfer("loss", "1 % is lost", null),
            new PathReport.Bottleneck(
                some,
                none,
                Estimate.given(7),
                Estimate.lowerBound(1, "full"),
                none,
                none,
                some,
                none,
                none,
                none,
                none,
                some),
            Discipline.FAIR);
    try (Recorder recorder =
        Recorder.create(new RecordingFiles(file(), 4000, 0), HEADER, 1000, live, warnings::add)) {
      recorder.onRemarks(Remarks.NONE);
      feed(recorder, 100);
      recorder.onRemarks(full);
      feed(recorder, 300);
    }
    assertThat(replay(file())).isEmpty();
    assertThat(replayed.lines).isEqualTo(live.lines);

    Transcript lastPart = new Transcript();
    Recording.of(new ByteArrayInputStream(Files.readAllBytes(file())), "x").replay(lastPart);
    assertThat(lastPart.lines).startsWith(full.toString());
  }

  @Test
  void aRaisedRateGetsMoreRoomWhileEntriesWait() {
    Recorder recorder = byHand(new RecordingFiles(file()));
    feed(recorder, 700);
    recorder.expect(8000);
    feed(recorder, 20_000);
    recorder.close();
    assertThat(replay(file())).isEmpty();
    assertThat(replayed.lines).isEqualTo(live.lines);
  }

  @Test
  void anEntryThatCannotBeEncodedIsReportedAndTheRecordingGoesOn() {
    Recorder recorder = byHand(new RecordingFiles(file()));
    recorder.onRemarks(new Remarks(List.of(new Finding("no_text", null)), null));
    recorder.flush();
    assertThat(recorder.active()).isFalse();
    assertThat(warnings).singleElement().asString().contains("NullPointerException");

    feed(recorder, 3);
    recorder.close();
    assertThat(recorder.active()).isTrue();
    assertThat(replay(file())).singleElement().asString().contains("1 entries are missing");
    assertThat(replayed.lines).isEqualTo(live.lines.subList(1, 7));
  }

  private Path file() {
    return folder.resolve("a.qsr");
  }

  private Recorder byHand(RecordingFiles files) {
    return new Recorder(files, HEADER, 1, live, warnings::add);
  }

  private void record(RecordingFiles files, int probes) {
    try (Recorder recorder = Recorder.create(files, HEADER, probes, live, warnings::add)) {
      recorder.onSource(SOURCE);
      feed(recorder, probes);
    }
  }

  private void feed(Recorder recorder, int probes) {
    for (int i = 0; i < probes; i++) {
      Transcript.feedAnything(recorder, random);
    }
  }

  private List<String> replay(Path file) {
    replayed.lines.clear();
    try (Recording recording = Recording.open(file)) {
      return recording.replay(replayed);
    }
  }

  private List<Path> parts() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }

  private static byte[] version1() throws IOException {
    try (InputStream in = RecordingTest.class.getResourceAsStream("version-1.qsr")) {
      return in.readAllBytes();
    }
  }
}
