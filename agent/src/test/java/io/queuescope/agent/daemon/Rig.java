package io.queuescope.agent.daemon;

import static io.netty.util.NetUtil.createInetAddressFromIpAddressString;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.live.Reflector;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.live.Timestamps;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** An agent that the test's thread controls, with reflectors on loopback and made-up names. */
final class Rig implements Resolver, AutoCloseable {
  final Map<String, List<InetSocketAddress>> names = new ConcurrentHashMap<>();
  final List<String> log = new CopyOnWriteArrayList<>();
  private final ProbeEngine far = ProbeEngine.start(Timestamps.AUTO);
  private final Path folder;
  private Daemon daemon;
  private long aheadNs;

  /** A scrape, by series without the common prefix. */
  record Scrape(Map<String, Double> samples) {
    /** The sum of a metric's series that have all the texts in their labels; NaN if none has. */
    double of(String metric, String... texts) {
      return samples.entrySet().stream()
          .filter(
              sample -> sample.getKey().equals(metric) || sample.getKey().startsWith(metric + "{"))
          .filter(sample -> List.of(texts).stream().allMatch(sample.getKey()::contains))
          .map(Map.Entry::getValue)
          .reduce(Double::sum)
          .orElse(Double.NaN);
    }

    double path(String metric, String path) {
      return of(metric, "path=\"" + path + "\"");
    }
  }

  Rig(Path folder) {
    this.folder = folder;
  }

  Reflector reflector() throws IOException {
    return reflector(new InetSocketAddress(createInetAddressFromIpAddressString("127.0.0.1"), 0));
  }

  Reflector reflector(InetSocketAddress address) throws IOException {
    return far.reflect(ReflectorSettings.on(address).build());
  }

  /** Starts the agent on this configuration, or reloads it. */
  void configure(String text) throws IOException {
    write("agent.yaml", "http: 127.0.0.1:0\n" + text);
    if (daemon == null) {
      daemon = new Daemon(folder.resolve("agent.yaml"), null, log::add, this);
    } else {
      daemon.reload();
    }
  }

  void write(String name, String text) throws IOException {
    Files.move(
        Files.writeString(folder.resolve(".draft"), text),
        folder.resolve(name),
        StandardCopyOption.ATOMIC_MOVE);
  }

  String get(String route) throws IOException {
    try (InputStream in =
        URI.create(daemon.url() + route).toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  Scrape scrape() throws IOException {
    Map<String, Double> samples = new HashMap<>();
    for (String line : get("metrics").lines().filter(line -> !line.startsWith("#")).toList()) {
      assertThat(line).startsWith("queuescope_");
      int space = line.lastIndexOf(' ');
      samples.put(
          line.substring("queuescope_".length(), space), Double.valueOf(line.substring(space)));
    }
    return new Scrape(samples);
  }

  /** Ticks until a scrape is as wanted. The control thread's clock runs fast meanwhile. */
  Scrape await(Predicate<Scrape> wanted) throws IOException, InterruptedException {
    long deadlineNs = System.nanoTime() + TimeUnit.SECONDS.toNanos(90);
    while (true) {
      aheadNs += TimeUnit.SECONDS.toNanos(10);
      daemon.tick(System.nanoTime() + aheadNs);
      Scrape scrape = scrape();
      if (wanted.test(scrape)) {
        return scrape;
      }
      assertThat(deadlineNs - System.nanoTime()).as("%s %s", log, scrape).isPositive();
      Thread.sleep(50);
    }
  }

  Scrape awaitReplies(String path, double more) throws IOException, InterruptedException {
    double before = scrape().path("probes_received_total", path);
    double enough = more + (Double.isNaN(before) ? 0 : before);
    return await(scrape -> scrape.path("probes_received_total", path) >= enough);
  }

  static String at(Reflector reflector) {
    return "'" + HostPort.format(reflector.address()) + "'";
  }

  @Override
  public List<InetSocketAddress> addresses(HostPort name) throws UnknownHostException {
    List<InetSocketAddress> found = name.isLiteral() ? name.resolveAll() : names.get(name.host());
    if (found == null) {
      throw new UnknownHostException(name + ": no such host");
    }
    return found;
  }

  @Override
  public boolean hasRoute(InetSocketAddress address) {
    return true;
  }

  @Override
  public void close() {
    if (daemon != null) {
      daemon.close();
    }
    far.close();
  }
}
