package io.queuescope.probe.internal.net;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/**
 * A sender's socket on Linux. It never wakes the loop: replies carry the kernel's time of arrival,
 * so they can wait in the socket until several are read with one call.
 */
final class KernelProbeSocket implements ProbeSocket, KernelSocket.SendTimes {
  private static final int BUFFER_BYTES = 2 << 20;

  /** What the kernel charges for a full-sized reply (2,304 bytes) and a send time (about 900). */
  private static final int BUFFER_BYTES_A_PACKET = 3300;

  /** A flood must not keep the loop in one socket. */
  private static final int MOST_BATCHES = 256;

  /** An ICMP error about an earlier probe fails the next call once, whatever that call is. */
  private static final int ATTEMPTS = 3;

  /** No real link has less, and Linux ignores an ICMP message that claims so. */
  private static final int SMALLEST_MTU = 552;

  private final KernelTransport transport;
  private final KernelSocket socket;
  private final Listener listener;
  private long emptiedNs;
  private int tagOfIdZero;
  private int nextTag;
  private int errno;

  KernelProbeSocket(KernelTransport transport, Transport.Flow flow, Listener listener)
      throws IOException {
    this.transport = transport;
    this.listener = listener;
    emptiedNs = transport.clock().nowNs();
    socket = new KernelSocket(transport, flow.target().getAddress() instanceof Inet6Address, true);
    try {
      configure(flow);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  private void configure(Transport.Flow flow) throws IOException {
    socket.prepare(BUFFER_BYTES);
    boolean ipv6 = socket.ipv6;
    int level = ipv6 ? Libc.SOL_IPV6 : Libc.SOL_IP;
    socket.set(level, ipv6 ? Libc.IPV6_TCLASS : Libc.IP_TOS, flow.dscp() << 2);
    socket.set(level, ipv6 ? Libc.IPV6_UNICAST_HOPS : Libc.IP_TTL, flow.ttl());
    socket.set(
        level,
        ipv6 ? Libc.IPV6_MTU_DISCOVER : Libc.IP_MTU_DISCOVER,
        flow.dontFragment() ? Libc.PMTUDISC_DO : Libc.PMTUDISC_DONT);
    if (flow.sourcePort() != 0) {
      // Connected sockets can share a port, so that many paths may pin the same one.
      socket.set(Libc.SOL_SOCKET, Libc.SO_REUSEADDR, 1);
    }
    InetAddress source = flow.sourceAddress();
    if (source != null || flow.sourcePort() != 0) {
      InetAddress any = InetAddress.getByAddress(new byte[ipv6 ? 16 : 4]);
      socket.bind(new InetSocketAddress(source == null ? any : source, flow.sourcePort()));
    }
    socket.connect(flow.target());
  }

  @Override
  public int send(int length, int count, int firstTag) {
    if (firstTag != nextTag) {
      renumber(firstTag);
    }
    int sent = 0;
    int failures = 0;
    while (sent < count && failures < ATTEMPTS) {
      int more = sendFrom(sent, count - sent, length);
      if (more < 0) {
        errno = Libc.errno();
        failures++;
      } else {
        sent += more;
      }
      if (sent < count) {
        renumber(firstTag + sent);
      }
    }
    nextTag = firstTag + sent;
    return sent;
  }

  private int sendFrom(int first, int count, int length) {
    Messages burst = transport.burst;
    if (count == 1) {
      return Libc.send(socket.fd, burst.payloadAddress(first), length, 0) < 0 ? -1 : 1;
    }
    for (int i = first; i < first + count; i++) {
      burst.setLength(i, length);
    }
    return Libc.sendmmsg(socket.fd, burst.headerAddress(first), count, 0);
  }

  private void renumber(int tag) {
    socket.readSendTimes(this);
    socket.restartNumbering();
    tagOfIdZero = tag;
  }

  @Override
  public void onSendTime(int id, long timeNs) {
    listener.onSent(tagOfIdZero + id, timeNs);
  }

  @Override
  public boolean tooLarge() {
    return errno == Libc.EMSGSIZE;
  }

  @Override
  public int largestPayload() {
    int mtu = socket.pathMtu();
    return mtu < SMALLEST_MTU ? Integer.MAX_VALUE : mtu - (socket.ipv6 ? 40 : 20) - 8;
  }

  @Override
  public int longestBurst() {
    return Math.min(Transport.LONGEST_BURST, socket.receiveBufferBytes() / BUFFER_BYTES_A_PACKET);
  }

  @Override
  public String failure() {
    return Libc.strerror(errno);
  }

  @Override
  public void poll() {
    socket.readSendTimes(this);
    Messages inbox = transport.inbox;
    HostClock clock = transport.clock();
    long startNs = clock.nowNs();
    for (int batch = 0; batch < MOST_BATCHES; batch++) {
      int count = inbox.receive(socket.fd, 0);
      boolean interrupted = count < 0 && Libc.errno() != Libc.EAGAIN;
      clock.checkForStep();
      for (int i = 0; i < count; i++) {
        long timeNs = inbox.timeNs(i, clock, emptiedNs);
        listener.onDatagram(inbox.payloads, inbox.start(i), inbox.receivedLength(i), timeNs);
      }
      if (count < inbox.capacity && !interrupted) {
        emptiedNs = startNs;
        return;
      }
    }
  }

  @Override
  public int drops() {
    return socket.drops();
  }

  @Override
  public void close() {
    socket.close();
  }
}
