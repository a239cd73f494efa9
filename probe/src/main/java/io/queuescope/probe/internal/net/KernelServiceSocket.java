package io.queuescope.probe.internal.net;

import io.netty.channel.IoEvent;
import io.netty.channel.IoRegistration;
import io.netty.channel.epoll.EpollIoEvent;
import io.netty.channel.epoll.EpollIoHandle;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.unix.FileDescriptor;
import io.queuescope.collector.ProbeOutcome;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/** A reflector's socket on Linux, registered with Netty's epoll loop. */
final class KernelServiceSocket extends Request
    implements ServiceSocket, EpollIoHandle, KernelSocket.SendTimes {
  /** Holds what arrives during a pause of the process, as far as net.core.rmem_max allows. */
  private static final int BUFFER_BYTES = 16 << 20;

  private static final int BATCHES_PER_TURN = 8;

  /** More full batches in a row than the longest train fills are a backlog. */
  private static final int BACKLOG_BATCHES = 8;

  private static final int REMEMBERED_TAGS = 256;
  private static final int IPV4_INFO_BYTES = 12;
  private static final int IPV6_INFO_BYTES = 20;

  private final KernelTransport transport;
  private final KernelSocket socket;
  private final FileDescriptor descriptor;
  private final ServiceSocket.Listener listener;
  private final InetSocketAddress address;
  private final IoRegistration registration;
  private final Messages inbox;
  private final Messages answer;
  private final long[] tags = new long[REMEMBERED_TAGS];

  private int nextId;
  private boolean sendTimesUnread;
  private int fullBatchesInARow;
  private boolean closed;
  private long emptiedNs;

  /** The current request's place in the inbox, and the offset of its packet information. */
  private int current;

  private int info;
  private boolean overIpv4;

  KernelServiceSocket(
      KernelTransport transport, InetSocketAddress wanted, ServiceSocket.Listener listener)
      throws IOException {
    super(transport.inbox.payloads);
    this.transport = transport;
    this.listener = listener;
    inbox = transport.inbox;
    answer = new Messages(1, inbox.payloads, 0);
    emptiedNs = transport.clock().nowNs();
    socket = new KernelSocket(transport, wanted.getAddress() instanceof Inet6Address, false);
    try {
      configure(socket);
      socket.bind(wanted);
      address = new InetSocketAddress(wanted.getAddress(), socket.localPort());
    } catch (IOException e) {
      socket.close();
      throw e;
    }
    descriptor = new FileDescriptor(socket.fd);
    registration = transport.loop.register(this).syncUninterruptibly().getNow();
    registration.submit(EpollIoOps.EPOLLIN);
  }

  /** An IPv6 socket also serves IPv4, for which it takes the IPv4 options. */
  private static void configure(KernelSocket socket) throws IOException {
    socket.prepare(BUFFER_BYTES);
    socket.set(Libc.SOL_IP, Libc.IP_PKTINFO, 1);
    socket.set(Libc.SOL_IP, Libc.IP_RECVTTL, 1);
    socket.set(Libc.SOL_IP, Libc.IP_RECVTOS, 1);
    socket.set(Libc.SOL_IP, Libc.IP_TTL, 255);
    socket.set(Libc.SOL_IP, Libc.IP_MTU_DISCOVER, Libc.PMTUDISC_DONT);
    if (socket.ipv6) {
      socket.set(Libc.SOL_IPV6, Libc.IPV6_V6ONLY, 0);
      socket.set(Libc.SOL_IPV6, Libc.IPV6_RECVPKTINFO, 1);
      socket.set(Libc.SOL_IPV6, Libc.IPV6_RECVHOPLIMIT, 1);
      socket.set(Libc.SOL_IPV6, Libc.IPV6_RECVTCLASS, 1);
      socket.set(Libc.SOL_IPV6, Libc.IPV6_UNICAST_HOPS, 255);
    }
  }

  @Override
  public FileDescriptor fd() {
    return descriptor;
  }

  @Override
  public void handle(IoRegistration registered, IoEvent event) {
    sendTimesUnread |= ((EpollIoEvent) event).ops().contains(EpollIoOps.EPOLLERR);
    HostClock clock = transport.clock();
    int count = inbox.capacity;
    for (int batch = 0; batch < BATCHES_PER_TURN && count == inbox.capacity; batch++) {
      long startNs = clock.nowNs();
      count = inbox.receive(socket.fd, 0);
      fullBatchesInARow =
          count == inbox.capacity ? Math.min(BACKLOG_BATCHES, fullBatchesInARow + 1) : 0;
      clock.checkForStep();
      for (current = 0; current < count; current++) {
        long timeNs = inbox.timeNs(current, clock, emptiedNs);
        arrivalNs = timeNs == ProbeOutcome.NO_TIME ? clock.nowNs() : timeNs;
        describe();
        listener.onRequest(this);
      }
      if (count < inbox.capacity) {
        emptiedNs = startNs;
      }
      collectSendTimes();
    }
  }

  private void describe() {
    ByteBuffer memory = inbox.memory;
    int name = inbox.name(current);
    start = inbox.start(current);
    length = inbox.receivedLength(current);
    sourcePort = Short.toUnsignedInt(Short.reverseBytes(memory.getShort(name + 2)));
    if (socket.ipv6) {
      sourceHigh = Long.reverseBytes(memory.getLong(name + 8));
      sourceLow = Long.reverseBytes(memory.getLong(name + 16));
    } else {
      sourceHigh = 0;
      sourceLow =
          IPV4_MAPPED | Integer.toUnsignedLong(Integer.reverseBytes(memory.getInt(name + 4)));
    }
    info = inbox.find(current, Libc.SOL_IP, Libc.IP_PKTINFO);
    overIpv4 = info != Messages.ABSENT;
    if (overIpv4) {
      // The address to answer from differs from the destination only for broadcast and multicast.
      destinationId = memory.getInt(info + 8);
      unicast = memory.getInt(info + 4) == memory.getInt(info + 8);
      ttl = octet(Libc.SOL_IP, Libc.IP_TTL);
      trafficClass = octet(Libc.SOL_IP, Libc.IP_TOS);
      return;
    }
    info = inbox.find(current, Libc.SOL_IPV6, Libc.IPV6_PKTINFO);
    unicast = info != Messages.ABSENT && memory.get(info) != (byte) 0xFF;
    if (unicast) {
      destinationId =
          31 * (31 * memory.getLong(info) + memory.getLong(info + 8)) + memory.getInt(name + 24);
    }
    ttl = octet(Libc.SOL_IPV6, Libc.IPV6_HOPLIMIT);
    trafficClass = octet(Libc.SOL_IPV6, Libc.IPV6_TCLASS);
  }

  private int octet(int level, int type) {
    int at = inbox.find(current, level, type);
    return at == Messages.ABSENT ? 0 : Byte.toUnsignedInt(inbox.memory.get(at));
  }

  @Override
  public boolean takesGroups() {
    return socket.segments();
  }

  @Override
  public boolean replyGroup(int replyLength, int count, int dscp) {
    addressAnswer(count * replyLength, dscp);
    int at = answer.append(Libc.SOL_UDP, Libc.UDP_SEGMENT, Short.BYTES);
    answer.memory.putShort(at, (short) replyLength);
    return Libc.sendmsg(socket.fd, answer.headerAddress(0), 0) >= 0;
  }

  private void addressAnswer(int replyLength, int dscp) {
    ByteBuffer from = inbox.memory;
    ByteBuffer to = answer.memory;
    answer.answer(inbox, current, replyLength);
    // Interface 0 leaves the way back to the routing table, or to a link-local source's zone.
    if (overIpv4) {
      int at = answer.append(Libc.SOL_IP, Libc.IP_PKTINFO, IPV4_INFO_BYTES);
      to.putInt(at, 0).putInt(at + 4, from.getInt(info + 4)).putInt(at + 8, 0);
      to.putInt(answer.append(Libc.SOL_IP, Libc.IP_TOS, Integer.BYTES), dscp << 2);
    } else {
      boolean linkLocal = (Short.reverseBytes(from.getShort(info)) & 0xFFC0) == 0xFE80;
      int at = answer.append(Libc.SOL_IPV6, Libc.IPV6_PKTINFO, IPV6_INFO_BYTES);
      to.putLong(at, from.getLong(info)).putLong(at + 8, from.getLong(info + 8));
      to.putInt(at + 16, linkLocal ? from.getInt(info + 16) : 0);
      to.putInt(answer.append(Libc.SOL_IPV6, Libc.IPV6_TCLASS, Integer.BYTES), dscp << 2);
    }
  }

  @Override
  public boolean reply(int replyLength, int dscp, long tag) {
    addressAnswer(replyLength, dscp);
    // Send times cost a system call, which is better spent on a backlog.
    boolean timed = tag != NO_TAG && fullBatchesInARow < BACKLOG_BATCHES;
    if (timed) {
      int at = answer.append(Libc.SOL_SOCKET, Libc.SO_TIMESTAMPING, Integer.BYTES);
      answer.memory.putInt(at, Libc.STAMP_TX_SCHED);
    }
    boolean sent = Libc.sendmsg(socket.fd, answer.headerAddress(0), 0) >= 0;
    if (timed && sent) {
      tags[nextId++ & (REMEMBERED_TAGS - 1)] = tag;
      sendTimesUnread = true;
    } else if (timed) {
      collectSendTimes();
      socket.restartNumbering();
      nextId = 0;
    }
    return sent;
  }

  @Override
  public void collectSendTimes() {
    if (sendTimesUnread) {
      sendTimesUnread = false;
      socket.readSendTimes(this);
    }
  }

  @Override
  public void onSendTime(int id, long timeNs) {
    int age = nextId - id;
    if (age > 0 && age <= REMEMBERED_TAGS) {
      listener.onSent(tags[id & (REMEMBERED_TAGS - 1)], timeNs);
    }
  }

  @Override
  public InetSocketAddress address() {
    return address;
  }

  @Override
  public int drops() {
    return socket.drops();
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      registration.cancel();
      socket.close();
    }
  }
}
