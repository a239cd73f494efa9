package io.queuescope.benchmark;

import io.queuescope.testbed.Lab;
import java.util.List;
import java.util.Locale;

/** Runs the parts named, or all, and prints their tables as Markdown. */
final class Main {
  private interface Measurement {
    void run(Lab lab, Results results) throws Exception;
  }

  private record Part(String name, Measurement measurement, List<String> programs) {
    Part(String name, Measurement measurement, String... programs) {
      this(name, measurement, List.of(programs));
    }
  }

  private Main() {}

  private static List<Part> parts(Options options) {
    return List.of(
        new Part("round-trip", RoundTrips::measure, "ip", "irtt"),
        new Part("agent", AgentCost::measure, "ip", "curl", "prometheus-smokeping-prober"),
        new Part("most-paths", AgentCost::measureAtTheLimit, "ip", "curl"),
        new Part("reaction", ReactionTime::measure, "ip", "tc", "nft", "curl"),
        new Part("reflector", ReflectorLoad::measure, "ip", "taskset"),
        new Part("allocation", PacketPath::measure, "ip"),
        new Part("gaps", SendGaps::measure, "ip", "tcpdump"),
        new Part("replay", ReplaySpeed::measure, "tshark"),
        new Part("iperf3", BesideIperf::measure, "ip", "tc", "iperf3", "irtt"),
        new Part("accuracy", ShaperAccuracy::measure, "ip", "tc"),
        field(options),
        new Part("jmh", Microbenchmarks::measure),
        new Part("samplers", SamplerSavings::measure),
        new Part("flows", FlowModels::measure));
  }

  private static Part field(Options options) {
    if (options.from().isPresent()) {
      return new Part(
          "field", (lab, results) -> FieldAccuracy.read(options, options.from().get(), results));
    }
    return new Part(
        "field",
        (lab, results) -> FieldAccuracy.measure(options, lab, results),
        "qemu-system-x86_64",
        "busybox",
        "cpio",
        "depmod",
        "gcc",
        "tc",
        "tcpdump");
  }

  public static void main(String[] args) {
    Locale.setDefault(Locale.ROOT);
    List<Part> parts;
    try {
      parts = chosen(Options.parse(args));
    } catch (IllegalArgumentException e) {
      refuse(String.valueOf(e.getMessage()));
      return;
    }
    parts.forEach(Main::requireMeans);

    Results results = new Results();
    Machine.Ticks start = Machine.Ticks.now();
    boolean complete = true;
    for (Part part : parts) {
      complete &= run(part, results);
    }
    System.out.printf(
        "%s A hypervisor withheld %.0f %% of the processor time asked for.%n",
        Machine.describe(), Machine.Ticks.now().stolenPercentSince(start));
    System.out.print(results.markdown());
    System.exit(complete ? 0 : 1);
  }

  private static List<Part> chosen(Options options) {
    List<Part> all = parts(options);
    List<String> known = all.stream().map(Part::name).toList();
    List<String> asked = options.parts().isEmpty() ? known : options.parts();
    if (!known.containsAll(asked)) {
      throw new IllegalArgumentException(
          "usage: benchmark/run [PART...] [--paths NAME,...] [--keep FOLDER | --from FOLDER], where the parts are "
              + String.join(", ", known));
    }
    return all.stream().filter(part -> asked.contains(part.name())).toList();
  }

  /** A part that fails does not cost the others their results. */
  private static boolean run(Part part, Results results) {
    System.err.println("benchmark: " + part.name());
    try (Lab lab = new Lab()) {
      part.measurement().run(lab, results);
      return true;
    } catch (Exception | AssertionError e) {
      System.err.println("benchmark: " + part.name() + " failed: " + e);
      return false;
    }
  }

  private static void requireMeans(Part part) {
    if (part.programs().contains("ip") && !System.getProperty("user.name").equals("root")) {
      refuse(part.name() + " needs root, for its network namespaces");
    }
    for (String program : part.programs()) {
      if (!Machine.has(program)) {
        refuse(part.name() + " needs " + program + ": see docs/benchmark.md for the packages");
      }
    }
  }

  private static void refuse(String reason) {
    System.err.println("benchmark: " + reason);
    System.exit(2);
  }
}
