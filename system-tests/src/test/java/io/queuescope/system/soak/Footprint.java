package io.queuescope.system.soak;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.testbed.Child;
import io.queuescope.testbed.Lab;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a JVM holds, seen from outside.
 *
 * @param liveBytes the heap after a full collection, which shows a leak long before the resident
 *     size does
 */
record Footprint(long residentBytes, long liveBytes, long descriptors, long threads) {
  static Footprint of(Lab lab, Child jvm) {
    String status = lab.machine().run("cat", "/proc/" + jvm.pid() + "/status");
    long descriptors = lab.machine().run("ls", "/proc/" + jvm.pid() + "/fd").lines().count();
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    String histogram = lab.machine().run(jcmd, jvm.pid(), "GC.class_histogram");
    return new Footprint(
        1024 * number(status, "VmRSS:\\s+(\\d+)"),
        number(histogram, "Total\\s+\\d+\\s+(\\d+)"),
        descriptors,
        number(status, "Threads:\\s+(\\d+)"));
  }

  /** Compares the run's last quarter with its second; the first is for warming up. */
  static void assertFlat(String who, List<Footprint> minutes) {
    int quarter = Math.max(1, minutes.size() / 4);
    List<Footprint> early = minutes.subList(quarter, 2 * quarter);
    List<Footprint> late = minutes.subList(minutes.size() - quarter, minutes.size());
    assertThat(mean(late, Footprint::residentBytes))
        .as("resident bytes of %s", who)
        .isLessThan(1.1 * mean(early, Footprint::residentBytes));
    assertThat(mean(late, Footprint::liveBytes))
        .as("live heap of %s", who)
        .isLessThan(1.1 * mean(early, Footprint::liveBytes));
    assertThat(mean(late, Footprint::descriptors))
        .as("descriptors of %s", who)
        .isLessThan(mean(early, Footprint::descriptors) + 3);
    assertThat(mean(late, Footprint::threads))
        .as("threads of %s", who)
        .isLessThan(mean(early, Footprint::threads) + 3);
  }

  @Override
  public String toString() {
    return "%.1f MB resident, %.2f MB live, %d descriptors, %d threads"
        .formatted(residentBytes / 1e6, liveBytes / 1e6, descriptors, threads);
  }

  private static double mean(List<Footprint> minutes, ToLongFunction<Footprint> figure) {
    return minutes.stream().mapToLong(figure).average().orElseThrow();
  }

  private static long number(String text, String pattern) {
    Matcher match = Pattern.compile(pattern).matcher(text);
    assertThat(match.find()).as("%s in %s", pattern, text).isTrue();
    return Long.parseLong(match.group(1));
  }
}
