package io.queuescope.testbed.field;

import io.queuescope.testbed.field.FieldPath.Placed;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The shell scripts that build a path from network namespaces, load it and count its packets. Each
 * loaded link has a source and a sink of its own, at the routers on its two ends.
 *
 * <pre>
 * near -- r0 == hop 1 == r1 == hop 2 == r2 ... -- far
 * </pre>
 */
final class Network {
  /** Hop N is the subnet 10.77.N.0. The hosts' subnets follow from here, the prober's first. */
  private static final int FIRST_HOST_SUBNET = 100;

  static final String FAR = farEnd(FIRST_HOST_SUBNET + 1);

  private final StringBuilder setup = new StringBuilder();
  private final StringBuilder traffic = new StringBuilder();
  private final StringBuilder count = new StringBuilder();
  private final Map<Integer, Integer> routerOfHostSubnet = new LinkedHashMap<>();

  private Network() {}

  /** The files for the virtual machine, by name. */
  static Map<String, String> scripts(FieldPath path, int seconds) {
    Network network = new Network();
    network.build(path);
    return Map.of(
        "job", network.setup + path.probeCommand(seconds) + "\n",
        "start-traffic", network.traffic + "sleep 0.1\n",
        "count", network.count.toString());
  }

  /** The address at a subnet's end away from the prober, or that of its host. */
  static String farEnd(int subnet) {
    return "10.77." + subnet + ".2";
  }

  private static String nearEnd(int subnet) {
    return "10.77." + subnet + ".1";
  }

  private void build(FieldPath path) {
    addNamespace("r0");
    for (int hop = 1; hop <= path.hops(); hop++) {
      addNamespace("r" + hop);
      join(hop, "r" + (hop - 1), "out", "r" + hop, "back");
    }
    String delay = "delay " + path.rttMs() / 2.0 + "ms";
    String batches = path.moderationMicros() == 0 ? "" : " slot " + path.moderationMicros() + "us";
    addHost("near", 0, delay + batches);
    addHost("far", path.hops(), delay + batches);

    count.append("cut -d' ' -f1 /proc/uptime\n");
    countSent("near", "eth0");
    countSent("far", "eth0");
    for (Placed placed : path.links()) {
      addLink(placed);
      if (!placed.link().traffic().isEmpty()) {
        addTraffic(placed, path.rttMs());
      }
    }
    for (int router = 0; router <= path.hops(); router++) {
      addRoutes(router, path.hops());
    }
  }

  private void addLink(Placed placed) {
    String router = "r" + placed.sendingRouter();
    String device = placed.device();
    // This filter does nothing but count what is offered to the link, before any of it is dropped.
    tc(router, "qdisc add dev " + device + " clsact");
    tc(router, "filter add dev " + device + " egress prio 1 matchall action continue");
    placed.link().setup().forEach(command -> tc(router, command.replace("DEV", device)));
    count.append("/tools/tc -n %s -s filter show dev %s egress prio 1\n".formatted(router, device));
    countSent(router, device);
  }

  private void addTraffic(Placed placed, int rttMs) {
    int number = routerOfHostSubnet.size();
    String ackDelay = placed.link().carriesTcp() ? "delay " + rttMs + "ms" : "";
    addHost("source" + number, placed.sendingRouter(), ackDelay);
    String sink = addHost("sink" + number, placed.receivingRouter(), "");
    setup.append("/tools/ip netns exec sink%s traffic sink &\n".formatted(number));
    traffic.append(
        "/tools/ip netns exec source%s traffic %s %s %s &\n"
            .formatted(number, sink, placed.link().traffic(), number));
  }

  /** Gives the host's address. {@code netem}, unless empty, acts on the way to the host. */
  private String addHost(String name, int router, String netem) {
    int subnet = FIRST_HOST_SUBNET + routerOfHostSubnet.size();
    routerOfHostSubnet.put(subnet, router);
    addNamespace(name);
    join(subnet, "r" + router, name, name, "eth0");
    ip(name, "route add 10.77.0.0/16 via " + nearEnd(subnet));
    if (!netem.isEmpty()) {
      tc("r" + router, "qdisc add dev " + name + " root netem limit 100000 " + netem);
    }
    return farEnd(subnet);
  }

  private void addRoutes(int router, int hops) {
    routerOfHostSubnet.forEach(
        (subnet, itsRouter) -> {
          if (itsRouter != router) {
            addRoute(router, subnet, itsRouter > router);
          }
        });
    for (int hop = 1; hop <= hops; hop++) {
      if (hop != router && hop != router + 1) {
        addRoute(router, hop, hop > router);
      }
    }
  }

  private void addRoute(int router, int subnet, boolean onwards) {
    String next = onwards ? farEnd(router + 1) : nearEnd(router);
    ip("r" + router, "route add 10.77." + subnet + ".0/24 via " + next);
  }

  private void addNamespace(String name) {
    setup.append("/tools/ip netns add " + name + "\n");
    setup.append("/tools/ip netns exec " + name + " sysctl -qw");
    setup.append(" net.ipv4.ip_forward=1 net.ipv6.conf.default.disable_ipv6=1\n");
    ip(name, "link set lo up");
  }

  private void join(int subnet, String near, String nearDevice, String far, String farDevice) {
    ip(near, "link add %s type veth peer name %s netns %s".formatted(nearDevice, farDevice, far));
    raise(near, nearDevice, nearEnd(subnet));
    raise(far, farDevice, farEnd(subnet));
  }

  private void raise(String namespace, String device, String address) {
    ip(namespace, "address add " + address + "/24 dev " + device);
    // Without segmentation offload a queue holds TCP's packets one by one, as on a wire.
    ip(namespace, "link set " + device + " gso_max_segs 1 up");
  }

  private void countSent(String namespace, String device) {
    count.append("/tools/ip -n %s -j -s link show %s\n".formatted(namespace, device));
  }

  /** By its whole name, since BusyBox prefers its own to the one on the path. */
  private void ip(String namespace, String command) {
    setup.append("/tools/ip -n " + namespace + " " + command + "\n");
  }

  private void tc(String namespace, String command) {
    setup.append("/tools/tc -n " + namespace + " " + command + "\n");
  }
}
