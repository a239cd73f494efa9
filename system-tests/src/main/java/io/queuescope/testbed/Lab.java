package io.queuescope.testbed;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * Owns an experiment's processes, network namespaces and scratch folder, and removes them when it
 * closes or the JVM exits. Labs share nothing, so any number can run side by side. Set {@code
 * QUEUESCOPE_KEEP_LABS} to keep the folder, which holds every process's output. Thread-safe.
 */
public final class Lab implements AutoCloseable {
  private static final AtomicInteger LABS = new AtomicInteger();

  private final String prefix =
      "queuescope-" + ProcessHandle.current().pid() + "-" + LABS.incrementAndGet() + "-";
  private final Host machine = new Host(this, "machine", "");
  private final List<Child> children = new ArrayList<>();
  private final List<String> namespaces = new ArrayList<>();
  private final Path folder;
  private int commands;
  private int links;
  private boolean closed;

  /**
   * A veth pair. On each host the device is named after the host at the other end.
   *
   * @param first the IPv4 address at the first host; likewise {@code second}
   */
  public record Link(String first, String second) {}

  public Lab() {
    try {
      folder = Files.createTempDirectory(prefix);
      // Some tests run the product as another user.
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
      Files.createDirectory(folder.resolve("logs"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  public Path folder() {
    return folder;
  }

  /** The machine's own network, for tools that open no socket. Needs no root. */
  public Host machine() {
    return machine;
  }

  /**
   * A new network namespace with loopback alone, so every port is free and nothing can leave.
   *
   * @param name at most 15 characters, since devices are named after it
   */
  public synchronized Host host(String name) {
    String namespace = prefix + name;
    machine.run("ip", "netns", "add", namespace);
    namespaces.add(namespace);
    Host host = new Host(this, name, namespace);
    host.runLine("ip link set lo up");
    return host;
  }

  /** Joins two namespaces. The lab's n-th link is 10.62.n.0/24, with .1 at {@code first}. */
  public synchronized Link link(Host first, Host second) {
    if (first.namespace().isEmpty() || second.namespace().isEmpty()) {
      throw new IllegalArgumentException("a link to the machine would be a way out of the lab");
    }
    links++;
    Link link = new Link("10.62." + links + ".1", "10.62." + links + ".2");
    first.runLine(
        "ip link add name %s type veth peer name %s netns %s"
            .formatted(second.name(), first.name(), second.namespace()));
    raise(first, second.name(), link.first());
    raise(second, first.name(), link.second());
    return link;
  }

  /** Links a host to a router, through which it then reaches the rest of the lab. */
  public Link attach(Host router, Host host) {
    Link link = link(router, host);
    router.run("sh", "-c", "echo 1 >/proc/sys/net/ipv4/ip_forward");
    host.runLine("ip route add 10.62.0.0/16 via " + link.first());
    return link;
  }

  /** Writes or replaces a file in the lab's folder, so that no reader sees half of it. */
  public Path file(String name, String content) {
    Path file = folder.resolve(name);
    try {
      Files.createDirectories(file.getParent());
      Path draft = Files.writeString(Path.of(file + ".draft"), content);
      return Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    List.copyOf(children).forEach(Child::kill);
    for (String namespace : namespaces) {
      machine.start("ip", "netns", "delete", namespace).exitCode();
    }
    closed = true;
    if (System.getenv("QUEUESCOPE_KEEP_LABS") == null) {
      deleteFolder();
    }
  }

  synchronized Child spawn(String hostName, List<String> command) {
    if (closed) {
      throw new IllegalStateException("the lab is closed");
    }
    children.removeIf(child -> !child.alive());
    commands++;
    Child child = new Child(command, folder, folder.resolve("logs/" + commands + "-" + hostName));
    children.add(child);
    return child;
  }

  private static void raise(Host host, String device, String address) {
    host.runLine("ip address add " + address + "/24 dev " + device);
    // Without segmentation offload a queue holds TCP's packets one by one, as on a wire.
    host.runLine("ip link set dev " + device + " gso_max_segs 1 up");
  }

  private void deleteFolder() {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    } catch (IOException | UncheckedIOException e) {
      System.err.println("could not remove " + folder + ": " + e);
    }
  }
}
