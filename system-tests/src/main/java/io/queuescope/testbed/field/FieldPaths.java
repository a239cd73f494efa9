package io.queuescope.testbed.field;

import static io.queuescope.testbed.field.Link.bucket;
import static io.queuescope.testbed.field.Link.cake;
import static io.queuescope.testbed.field.Link.fqCodel;
import static io.queuescope.testbed.field.Link.lossy;
import static io.queuescope.testbed.field.Link.pie;
import static io.queuescope.testbed.field.Link.policer;
import static io.queuescope.testbed.field.Link.radio;
import static io.queuescope.testbed.field.Link.wire;

import java.util.List;
import java.util.stream.Stream;

/** Paths as operators have them. Rates are in Mbit/s. */
public final class FieldPaths {
  private static final List<FieldPath> REFLECTED =
      List.of(
          // One FIFO on the way out
          new FieldPath("idle", wire(100)),
          new FieldPath("web", wire(30, 200).loaded("web", 0.5)),
          new FieldPath("bloated", wire(10, 120).filled("cubic", 1)).rtt(30).neverEmpty(),
          new FieldPath("bbr", wire(10, 200).filled("bbr", 1)).rtt(30).neverEmpty(),
          new FieldPath("steady-overload", wire(10, 50).loaded("steady", 1.2)).neverEmpty(),
          new FieldPath("clumps", wire(10, 50).loaded("clumps", 0.7)),
          new FieldPath("fast", wire(500).loaded("fixed", 0.08)),
          new FieldPath("moderated-cards", wire(200).loaded("fixed", 0.1)).moderated(125),
          new FieldPath("lossy", lossy(3), wire(10, 60).loaded("fixed", 1.1)).neverEmpty(),
          // What home routers and providers put in front of a line
          new FieldPath("fq-codel-idle", fqCodel(15)),
          new FieldPath("fq-codel", fqCodel(15).filled("cubic", 4)).neverEmpty(),
          new FieldPath("cake", cake(20).loaded("web", 0.6)),
          new FieldPath("pie", pie(10).filled("cubic", 4)).neverEmpty(),
          new FieldPath("deep-bucket-idle", bucket(30, 64_000, 400_000), wire(200)),
          new FieldPath(
              "deep-bucket-busy", bucket(20, 48_000, 300_000).loaded("web", 0.6), wire(200)),
          new FieldPath("policer", wire(100), policer(10, 60_000).filled("cubic", 4)),
          new FieldPath("radio", radio(30, 1, 6, 0.3).loaded("web", 0.3)),
          // Several busy hops
          new FieldPath(
              "three-hops",
              wire(50).loaded("fixed", 0.3),
              wire(10, 100).loaded("imix", 0.6),
              wire(40).loaded("fixed", 0.3)),
          new FieldPath(
                  "full-beyond-slowest",
                  wire(10).loaded("fixed", 0.1),
                  Link.OPEN,
                  wire(25, 80).loaded("fixed", 1.1))
              .neverEmpty(),
          // The way back
          new FieldPath("download-idle", wire(10)).back(wire(100)),
          new FieldPath("download-full", wire(10))
              .back(wire(25, 150).filled("cubic", 4))
              .neverEmpty(),
          new FieldPath("both-busy", wire(8, 100).loaded("fixed", 0.5))
              .back(wire(20, 80).loaded("bursty", 0.85)));

  private static final List<String> ALSO_PINGED =
      List.of("idle", "web", "bloated", "download-full");

  public static final List<FieldPath> ALL =
      Stream.concat(
              REFLECTED.stream(),
              REFLECTED.stream()
                  .filter(path -> ALSO_PINGED.contains(path.name()))
                  .map(FieldPath::pinged))
          .toList();

  private FieldPaths() {}

  public static FieldPath named(String name) {
    return ALL.stream()
        .filter(path -> path.name().equals(name))
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException("no path is named " + name + "; there are " + ALL));
  }
}
