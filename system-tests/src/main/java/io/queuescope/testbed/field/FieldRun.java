package io.queuescope.testbed.field;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.queuescope.testbed.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What the product reported of a path, and what its links really did. */
public record FieldRun(FieldPath path, JsonNode report, List<LinkTruth> links) {
  private static final String REPORT = "report.json";

  /**
   * Probes the path in a virtual machine of its own. The run is kept in a folder of the path's name
   * below {@code runs}: the report, the sender's capture and the kernel's counts.
   */
  public static FieldRun measure(FieldPath path, int seconds, Path runs) throws IOException {
    Path kept = Files.createDirectories(runs.resolve(path.name())).toAbsolutePath();
    // The report goes first and comes last, so that a run that fails leaves none.
    Files.deleteIfExists(kept.resolve(REPORT));
    try (Lab lab = new Lab()) {
      Path out = VirtualMachine.run(lab, Network.scripts(path, seconds));
      lab.machine().run("gzip", out.resolve("probes.pcap"));
      Stream<Path> files = Stream.of("before", "after", "probes.pcap.gz", REPORT).map(out::resolve);
      lab.machine().run("cp", files.toList(), kept);
    }
    return read(path, runs);
  }

  public static boolean isKept(FieldPath path, Path runs) {
    return Files.exists(runs.resolve(path.name()).resolve(REPORT));
  }

  public static FieldRun read(FieldPath path, Path runs) throws IOException {
    Path kept = runs.resolve(path.name());
    return new FieldRun(
        path,
        new ObjectMapper().readTree(kept.resolve(REPORT).toFile()).requiredAt("/paths/0"),
        LinkTruth.between(
            path,
            Files.readString(kept.resolve("before")),
            Files.readString(kept.resolve("after"))));
  }

  /** One for each direction that has a limit, or one for the round trip of a pinged path. */
  public List<Comparison> comparisons() {
    if (path.isPinged()) {
      return List.of(Comparison.of("round_trip", report, links));
    }
    return Stream.of(true, false)
        .map(outward -> links.stream().filter(link -> link.outward() == outward).toList())
        .filter(oneWay -> !oneWay.isEmpty())
        .map(
            oneWay ->
                Comparison.of(oneWay.get(0).outward() ? "forward" : "reverse", report, oneWay))
        .toList();
  }
}
