package io.queuescope.probe.internal.net;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import org.jspecify.annotations.Nullable;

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
  private final @Nullable RawEchoes raw;
  private final int ttl;

  /** The place in the inbox of the datagram that the listener is being given. */
  private int current;

  private int lastStampedTag;
  private long emptiedNs;
  private int tagOfIdZero;
  private int nextTag;
  private int errno;

  /** While the kernel numbers the messages of a train in groups, and not packets. */
  private Groups.@Nullable Layout grouped;

  KernelProbeSocket(KernelTransport transport, Transport.Flow flow, Listener listener)
      throws IOException {
    this.transport = transport;
    this.listener = listener;
    emptiedNs = transport.clock().nowNs();
    ttl = flow.ttl();
    boolean ipv6 = flow.target().getAddress() instanceof Inet6Address;
    KernelSocket usual =
        flow.echo() ? echoSocket(ipv6, Libc.SOCK_DGRAM) : new KernelSocket(transport, ipv6, true);
    KernelSocket opened = usual == null ? echoSocket(ipv6, Libc.SOCK_RAW) : usual;
    if (opened == null) {
      throw new SocketException(
          "this user may not send ICMP echoes; allow its group in the sysctl"
              + " net.ipv4.ping_group_range, which also governs IPv6, or grant CAP_NET_RAW");
    }
    socket = opened;
    raw = usual == null ? new RawEchoes(ipv6) : null;
    try {
      configure(flow);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  private @Nullable KernelSocket echoSocket(boolean ipv6, int type) throws IOException {
    try {
      return new KernelSocket(
          transport, ipv6, true, type, ipv6 ? Libc.PROTOCOL_ICMPV6 : Libc.PROTOCOL_ICMP);
    } catch (SocketException e) {
      if (type == Libc.SOCK_RAW && !Refusals.forbidden(String.valueOf(e.getMessage()))) {
        throw e;
      }
      return null;
    }
  }

  private void configure(Transport.Flow flow) throws IOException {
    socket.prepare(BUFFER_BYTES);
    boolean ipv6 = socket.ipv6;
    int level = ipv6 ? Libc.SOL_IPV6 : Libc.SOL_IP;
    socket.set(level, ipv6 ? Libc.IPV6_TCLASS : Libc.IP_TOS, flow.dscp() << 2);
    socket.set(level, ipv6 ? Libc.IPV6_RECVTCLASS : Libc.IP_RECVTOS, 1);
    socket.set(level, ipv6 ? Libc.IPV6_RECVERR : Libc.IP_RECVERR, 1);
    socket.steer(flow);
    setTtl(ttl);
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
    socket.connect(
        flow.echo() ? new InetSocketAddress(flow.target().getAddress(), 0) : flow.target());
  }

  private void setTtl(int hops) throws IOException {
    socket.set(
        socket.ipv6 ? Libc.SOL_IPV6 : Libc.SOL_IP,
        socket.ipv6 ? Libc.IPV6_UNICAST_HOPS : Libc.IP_TTL,
        hops);
  }

  @Override
  public int send(int length, int count, int firstTag) {
    if (firstTag != nextTag || grouped != null) {
      renumber(firstTag);
    }
    for (int i = 0; raw != null && i < count; i++) {
      raw.seal(transport.burst.payloads, transport.burst.start(i), length);
    }
    return sendSingly(0, length, count, firstTag);
  }

  @Override
  public int sendInGroups(int length, int count, int firstTag) {
    if (!socket.segments()) {
      return send(length, count, firstTag);
    }
    renumber(firstTag);
    Groups.Layout layout = Groups.Layout.of(count, length);
    grouped = layout;
    lastStampedTag = firstTag - 1;
    int sent = layout.first(Math.max(0, transport.groups.send(socket.fd, layout, length)));
    if (sent < count) {
      // Some devices and IPsec take no groups. One that has a send time was lost in a queue.
      socket.readSendTimes(this);
      sent = Math.max(sent, lastStampedTag + 1 - firstTag);
      renumber(firstTag + sent);
    }
    return sendSingly(sent, length, count, firstTag);
  }

  /** Sends the packets from {@code first} on, and returns how many have left in all. */
  private int sendSingly(int first, int length, int count, int firstTag) {
    int sent = first;
    int failures = 0;
    while (sent < count && failures < ATTEMPTS) {
      int more = sendFrom(sent, count - sent, length);
      errno = more < 0 ? Libc.errno() : 0;
      sent += Math.max(0, more);
      if (sent < count) {
        // A packet that this host's own queue dropped fails the call, but has its send time. It is
        // lost on the path, of which that queue is a part, and must not be sent again.
        lastStampedTag = firstTag + sent - 1;
        socket.readSendTimes(this);
        if (lastStampedTag == firstTag + sent || errno == Libc.ENOBUFS) {
          sent++;
        } else if (more < 0) {
          failures++;
        }
        renumber(firstTag + sent);
      }
    }
    nextTag = firstTag + sent;
    return sent;
  }

  @Override
  public void sendWithTtl(int length, int shortTtl) {
    int tag = nextTag;
    try {
      setTtl(shortTtl);
      send(length, 1, tag);
      setTtl(ttl);
    } catch (IOException e) {
      throw new UncheckedIOException("a TTL from 1 to 255 was refused", e);
    }
    // Its send time is read now, while no probe has the tag that it borrowed.
    renumber(tag);
    nextTag = tag;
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
    grouped = null;
  }

  @Override
  public void onSendTime(int id, long timeNs) {
    int end = grouped == null ? id + 1 : grouped.first(id + 1);
    for (int i = grouped == null ? id : grouped.first(id); i != end; i++) {
      lastStampedTag = tagOfIdZero + i;
      listener.onSent(lastStampedTag, timeNs);
    }
  }

  @Override
  public void onError(IcmpError error) {
    if (raw == null || raw.carriesIdentifier(error.quote, error.quoteStart, error.quoteBytes)) {
      listener.onError(error);
    }
  }

  @Override
  public int receivedDscp() {
    Messages inbox = transport.inbox;
    int at =
        socket.ipv6
            ? inbox.find(current, Libc.SOL_IPV6, Libc.IPV6_TCLASS)
            : inbox.find(current, Libc.SOL_IP, Libc.IP_TOS);
    return at == Messages.ABSENT ? -1 : (inbox.memory.get(at) & 0xFF) >> 2;
  }

  @Override
  public int localPort() throws IOException {
    return socket.localPort();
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
      for (current = 0; current < count; current++) {
        int start = inbox.start(current);
        int length = inbox.receivedLength(current);
        int skipped = raw == null ? 0 : raw.replyOffset(inbox.payloads, start, length);
        if (skipped != RawEchoes.NOT_OURS) {
          long timeNs = inbox.timeNs(current, clock, emptiedNs);
          listener.onDatagram(inbox.payloads, start + skipped, length - skipped, timeNs);
        }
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
