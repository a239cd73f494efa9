package io.queuescope.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.probe.stamp.StampPacket;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** The agent beside smokeping_prober, and beside itself with fewer paths. Both are scraped. */
final class AgentCost {
  private static final int HTTP_PORT = 9862;
  private static final String HTTP = "127.0.0.1:" + HTTP_PORT;
  private static final Duration SCRAPE_INTERVAL = Duration.ofSeconds(15);

  /** The length of a run, in scrape intervals. */
  private record Span(int warming, int measured) {}

  /** Some work comes once in a window, so a whole one is measured, after the first has filled. */
  private static final Span FULL_WINDOWS = new Span(5, 4);

  /** At one probe a second, a path takes twelve minutes to fill what it keeps before its window. */
  private static final Span FULL_SLOW_WINDOWS = new Span(48, 4);

  /** The peer has no window to fill. */
  private static final Span PEER_RUN = new Span(1, 2);

  private static final Span GLANCE = new Span(0, 1);

  private static final String PEER = ", smokeping_prober";

  private static final int MOST_PATHS = 10_000;
  private static final Results.Table AT_THE_LIMIT =
      new Results.Table(
          "10,000 paths at 1/s", "Answers", "CPU a probe", "CPU", "Memory", "One scrape");

  private final Host host;

  private record Cost(
      double cpuMicrosPerProbe, double probesPerSecond, double megabytes, double scrapeSeconds) {
    Results.Figure cpu(String whose) {
      return new Results.Figure(cpuMicrosPerProbe, "µs" + whose);
    }

    Results.Figure core(String whose) {
      return new Results.Figure(cpuMicrosPerProbe * probesPerSecond / 1e4, "% of a core" + whose);
    }

    Results.Figure memory(String whose) {
      return new Results.Figure(megabytes, "MB" + whose);
    }

    Results.Figure rate(String whose) {
      return new Results.Figure(probesPerSecond, "a second" + whose);
    }
  }

  private record Run(Cost cost, double firstPathMedianMicros) {}

  private record Reading(long atNs, double cpuSeconds, double answers, double scrapeSeconds) {}

  private AgentCost(Host host) {
    this.host = host;
  }

  static void measure(Lab lab, Results results) {
    Host host = lab.host("loopback");
    host.reflector(StampPacket.DEFAULT_PORT);
    // With many targets the peer is cheaper on ping sockets than on raw ones.
    host.run("sh", "-c", "echo 0 0 >/proc/sys/net/ipv4/ping_group_range");
    AgentCost rig = new AgentCost(host);

    Cost few = rig.agent(10, 100, FULL_WINDOWS).cost();
    results.ratio("10 paths at 100/s: CPU a probe", few.cpu(""), rig.peer(10, 100).cpu(PEER), 0.75);

    Run crowd = rig.agent(1000, 10, FULL_WINDOWS);
    Cost many = crowd.cost();
    Cost peer = rig.peer(1000, 10);
    String work = "1,000 paths at 10/s: ";
    results.ratio(work + "CPU a probe", many.cpu(""), peer.cpu(PEER), 0.45);
    results.compare(
        work + "memory", many.memory(""), peer.memory(PEER), "160 MB", many.megabytes() <= 160);
    results.compare(
        work + "answers", many.rate(""), peer.rate(PEER), "97 %", many.probesPerSecond() >= 9700);

    double aloneMicros = rig.agent(1, 10, GLANCE).firstPathMedianMicros();
    results.compare(
        "One path's median round trip among 1,000",
        new Results.Figure(crowd.firstPathMedianMicros(), "µs"),
        new Results.Figure(aloneMicros, "µs, alone"),
        "within 50 µs",
        Math.abs(crowd.firstPathMedianMicros() - aloneMicros) <= 50);

    Cost tenth = rig.agent(100, 10, FULL_WINDOWS).cost();
    results.ratio("Ten times the paths: CPU", many.core(""), tenth.core(", 100 paths"), 11);
    results.ratio("Ten times the paths: memory", many.memory(""), tenth.memory(", 100 paths"), 11);
  }

  /** The most targets that an agent accepts, at the same probes a second as 1,000 paths at 10/s. */
  static void measureAtTheLimit(Lab lab, Results results) {
    Host host = lab.host("loopback");
    host.reflector(StampPacket.DEFAULT_PORT);
    Cost cost = new AgentCost(host).agent(MOST_PATHS, 1, FULL_SLOW_WINDOWS).cost();
    results.add(
        AT_THE_LIMIT,
        cost.rate(""),
        cost.cpu(""),
        cost.core(""),
        cost.memory(""),
        new Results.Figure(cost.scrapeSeconds(), "s"));
  }

  private Run agent(int paths, int rate, Span span) {
    String config =
        "{http: '%s', state_dir: state-%d, defaults: {rate: %d, train_rate: 0}, targets: %s}"
            .formatted(HTTP, paths, rate, addresses(paths));
    Child agent = host.agent(host.lab().file("agent.yaml", config), HTTP_PORT);
    Cost cost = cost(agent, "queuescope_probes_received_total", span);
    JsonNode reports = host.get("http://" + HTTP + "/api/v1/paths?limit=1").json();
    agent.terminate();
    return new Run(cost, 1e6 * reports.requiredAt("/paths/0/delay/rtt_p50_seconds").asDouble());
  }

  private Cost peer(int paths, int rate) {
    Child peer =
        host.start(
                "prometheus-smokeping-prober",
                "--no-privileged",
                "--config.file=" + host.lab().file("peer.yaml", "targets: []"),
                "--web.listen-address=" + HTTP,
                "--ping.interval=" + 1000 / rate + "ms",
                addresses(paths))
            .await("its metrics", () -> host.get("http://" + HTTP + "/metrics").ok());
    Cost cost = cost(peer, "smokeping_response_duration_seconds_count", PEER_RUN);
    peer.kill();
    return cost;
  }

  private Cost cost(Child prober, String answersMetric, Span span) {
    Reading last = scrape(prober, answersMetric);
    Reading before = last;
    for (int interval = 0; interval < span.warming() + span.measured(); interval++) {
      before = interval == span.warming() ? last : before;
      Await.pause(SCRAPE_INTERVAL.minusNanos(System.nanoTime() - last.atNs()));
      last = scrape(prober, answersMetric);
    }
    double answers = last.answers() - before.answers();
    return new Cost(
        1e6 * (last.cpuSeconds() - before.cpuSeconds()) / answers,
        1e9 * answers / (last.atNs() - before.atNs()),
        Machine.peakMegabytes(prober),
        last.scrapeSeconds());
  }

  /** The time is read first, so each interval between two readings holds exactly one scrape. */
  private Reading scrape(Child prober, String answersMetric) {
    long atNs = System.nanoTime();
    double cpuSeconds = Machine.cpuSeconds(prober);
    String metrics = host.get("http://" + HTTP + "/metrics").body();
    double scrapeSeconds = (System.nanoTime() - atNs) / 1e9;
    double answers =
        metrics
            .lines()
            .filter(line -> line.startsWith(answersMetric + "{"))
            .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
            .sum();
    return new Reading(atNs, cpuSeconds, answers, scrapeSeconds);
  }

  /** Different addresses on loopback. */
  static List<String> addresses(int paths) {
    return IntStream.range(0, paths)
        .mapToObj(path -> "127.9." + path / 200 + "." + (1 + path % 200))
        .toList();
  }
}
