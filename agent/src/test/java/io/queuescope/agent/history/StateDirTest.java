package io.queuescope.agent.history;

import static io.queuescope.agent.history.Bench.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.agent.Staged;
import io.queuescope.collector.PathState;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StateDirTest {
  private static final Floor FLOOR = new Floor("192.0.2.1:862", 0.0125);

  @TempDir Path root;
  private Path folder;
  private Path file;

  @BeforeEach
  void name() {
    folder = root.resolve("state? #1 100%");
    file = folder.resolve("history.db");
  }

  @Test
  void theFilesOfAKilledAgentHoldAllButItsLastFewSeconds() throws IOException {
    Path copy = Files.createDirectory(root.resolve("as killed"));
    try (Bench bench = new Bench(folder, START);
        Stream<Path> files = record(bench)) {
      for (Path each : files.toList()) {
        Files.copy(each, copy.resolve(each.getFileName()));
      }
    }
    try (Bench bench = new Bench(copy, START + 430)) {
      assertThat(bench.total("paris").seconds())
          .isBetween(408 - History.WRITE_EVERY_SECONDS, 408.0);
      assertThat(bench.events("paris")).extracting(Event::state).containsExactly("clear", "down");
      assertThat(bench.history.floor("paris")).isEqualTo(FLOOR);
    }
  }

  @Test
  void aRestartWithinAPeriodAddsToItAndOnlyTroubleIsToldAgain() {
    Staged dead = new Staged("dead");
    dead.state = PathState.DOWN;
    try (Bench bench = new Bench(folder, START)) {
      bench.run(3, new Staged("paris"), dead);
    }
    try (Bench bench = new Bench(folder, START + 5)) {
      bench.run(5, new Staged("paris"), dead);
      assertThat(bench.history.timeline("paris", Range.ALWAYS, 0).points().values())
          .extracting(Point::seconds)
          .containsExactly(8.0);
      assertThat(bench.log).containsExactly("path dead: now down: it is down");
    }
  }

  @Test
  void aFloorIsNotTrustedAfterALongAbsence() throws IOException {
    recordAndStop();
    try (Bench bench = new Bench(folder, START + 500 + History.FLOORS_HOLD_SECONDS)) {
      assertThat(bench.history.floor("paris")).isNull();
      assertThat(bench.total("paris").seconds()).isEqualTo(408);
    }
  }

  @Test
  void aFileOfVersion1OpensWhole() throws IOException {
    Files.createDirectory(folder);
    try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("version-1.db.gz"))) {
      Files.copy(in, file);
    }
    try (Bench bench = new Bench(folder, START + 430)) {
      Point total = bench.total("paris");
      assertThat(total.secondsIn(PathState.CLEAR)).isEqualTo(400);
      assertThat(total.secondsIn(PathState.DOWN)).isEqualTo(8);
      assertThat(Bench.figure(total, "forward.capacity_bps")).isEqualTo(10e6f);
      assertThat(bench.events("paris")).extracting(Event::state).containsExactly("clear", "down");
      assertThat(bench.history.floor("paris")).isEqualTo(FLOOR);
    }
  }

  @Test
  void twoAgentsCannotShareAFolder() {
    try (Bench first = new Bench(folder, START)) {
      assertThatThrownBy(() -> new Bench(folder, START))
          .hasMessageContaining(folder + " is in use by another agent");
      assertThat(first.history.problem()).isNull();
    }
  }

  @Test
  void aFolderThatCannotBeMadeLeavesATemporaryHistory() throws IOException {
    try (Bench bench = new Bench(Files.createFile(root.resolve("file")).resolve("below"), START)) {
      assertGoesOn(bench);
      assertThat(bench.history.problem()).contains("will not survive a restart");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "PRAGMA user_version = 2, its format has version 2",
    "PRAGMA application_id = 7, another program's database"
  })
  void aFileThatThisReleaseDoesNotKnowIsLeftAsItIs(String change, String cause) throws Exception {
    recordAndStop();
    execute(change);
    byte[] before = Files.readAllBytes(file);
    try (Bench bench = new Bench(folder, START + 430)) {
      assertGoesOn(bench);
      assertThat(bench.history.problem()).contains(cause);
    }
    assertThat(file).hasBinaryContent(before);
  }

  @Test
  void damagedFilesAreKeptUnderNamesOfTheirOwn() throws IOException {
    recordAndStop();
    byte[] cut = Arrays.copyOf(Files.readAllBytes(file), 10_000);
    byte[] garbage = new byte[10_000];
    new Random(1).nextBytes(garbage);
    for (byte[] damaged : new byte[][] {cut, garbage}) {
      Files.write(file, damaged);
      try (Bench bench = new Bench(folder, START + 430)) {
        assertGoesOn(bench);
        assertThat(bench.log.get(0)).contains("is damaged", "it is kept as history.damaged-");
        assertThat(bench.history.problem()).isNull();
      }
    }
    assertThat(folder.resolve("history.damaged-1.db")).hasBinaryContent(cut);
    assertThat(folder.resolve("history.damaged-2.db")).hasBinaryContent(garbage);
  }

  @Test
  void noDamageAnywhereInTheFileReachesTheCaller() throws IOException {
    recordAndStop();
    byte[] whole = Files.readAllBytes(file);
    Random random = new Random(5);
    for (int trial = 0; trial < 60; trial++) {
      byte[] damaged = whole.clone();
      for (int hits = 1 << random.nextInt(10); hits > 0; hits--) {
        damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      }
      Path place = Files.createDirectory(root.resolve("trial " + trial));
      Files.write(place.resolve("history.db"), damaged);
      try (Bench bench = new Bench(place, START + 430)) {
        bench.history.totals(null, Range.ALWAYS);
        bench.events(null);
        bench.run(300, 100, new Staged("oslo"));
        assertThat(bench.log).as("trial %d", trial).contains("path oslo: now clear: it is clear");
      }
    }
  }

  private static void assertGoesOn(Bench bench) {
    bench.run(10, new Staged("oslo"));
    assertThat(bench.total("oslo").seconds()).isEqualTo(10);
    assertThat(bench.events(null)).extracting(Event::kind).containsExactly("storage", "state");
  }

  private Stream<Path> record(Bench bench) throws IOException {
    Staged paris = new Staged("paris");
    bench.history.rememberFloor("paris", FLOOR);
    bench.run(400, paris);
    paris.state = PathState.DOWN;
    bench.run(8, paris);
    return Files.list(folder);
  }

  private void recordAndStop() throws IOException {
    try (Bench bench = new Bench(folder, START)) {
      record(bench).close();
    }
  }

  private void execute(String change) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file.toUri());
        Statement statement = connection.createStatement()) {
      statement.execute(change);
    }
  }
}
