package io.queuescope.probe.internal.net;

import io.queuescope.collector.ProbeOutcome;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * A Linux socket whose packets the kernel timestamps (Documentation/networking/timestamping).
 *
 * <p>Send times are taken as a packet enters the device's queue, not as it leaves: every driver
 * gives that stamp, and a shaper on this host then counts as part of the path.
 */
final class KernelSocket {
  private static final int STAMPING =
      Libc.STAMP_RX_SOFTWARE | Libc.STAMP_REPORT_SOFTWARE | Libc.STAMP_OPT_TSONLY;

  private static final int SCRATCH_LENGTH = KernelTransport.SCRATCH_BYTES - Integer.BYTES;
  private static final int MEMINFO_DROPS = 32;
  private static final int ERROR_ORIGIN = 4;
  private static final int ERROR_TYPE = 5;
  private static final int ERROR_CODE = 6;
  private static final int ERROR_DATA = 12;
  private static final int ERROR_SENDER = 16;
  private static final int ORIGIN_ICMP = 2;
  private static final int ORIGIN_ICMP6 = 3;
  private static final int ORIGIN_TIMESTAMPING = 4;

  /** Takes the send time of the {@code id}-th stamped packet since the numbering started. */
  interface SendTimes {
    void onSendTime(int id, long timeNs);

    /** ICMP errors come through the same queue, if the socket has asked for them. */
    default void onError(IcmpError error) {}
  }

  final int fd;
  final boolean ipv6;

  private final KernelTransport transport;
  private final ByteBuffer scratch;
  private final int stamping;
  private long sendTimesReadNs;

  /** A UDP socket without options. With {@code stampAll} every packet sent is stamped. */
  KernelSocket(KernelTransport transport, boolean ipv6, boolean stampAll) throws IOException {
    this(transport, ipv6, stampAll, Libc.SOCK_DGRAM, 0);
  }

  KernelSocket(KernelTransport transport, boolean ipv6, boolean stampAll, int type, int protocol)
      throws IOException {
    this.transport = transport;
    this.ipv6 = ipv6;
    scratch = transport.scratch;
    stamping = STAMPING | (stampAll ? Libc.STAMP_TX_SCHED : 0);
    sendTimesReadNs = transport.clock().nowNs();
    fd =
        check(
            Libc.socket(
                ipv6 ? Libc.AF_INET6 : Libc.AF_INET, type | Libc.NONBLOCK_CLOEXEC, protocol));
  }

  /** Switches timestamps on, and asks for buffers as large as the system allows up to a size. */
  void prepare(int bufferBytes) throws IOException {
    set(Libc.SOL_SOCKET, Libc.SO_TIMESTAMPING, stamping | Libc.STAMP_OPT_ID);
    if (trySet(Libc.SOL_SOCKET, Libc.SO_RCVBUFFORCE, bufferBytes) < 0) {
      set(Libc.SOL_SOCKET, Libc.SO_RCVBUF, bufferBytes);
    }
    if (trySet(Libc.SOL_SOCKET, Libc.SO_SNDBUFFORCE, bufferBytes) < 0) {
      set(Libc.SOL_SOCKET, Libc.SO_SNDBUF, bufferBytes);
    }
  }

  /** The memory that waiting replies and send times may take. */
  int receiveBufferBytes() {
    return get(Libc.SOL_SOCKET, Libc.SO_RCVBUF) ? scratch.getInt(0) : Integer.MAX_VALUE;
  }

  /** Whether the kernel kept the timestamp option; some sandboxes accept and ignore it. */
  boolean stamps() {
    return get(Libc.SOL_SOCKET, Libc.SO_TIMESTAMPING) && (scratch.getInt(0) & stamping) == stamping;
  }

  void set(int level, int name, int value) throws IOException {
    check(trySet(level, name, value));
  }

  void bind(InetSocketAddress address) throws IOException {
    if (Libc.bind(fd, transport.scratchAddress, encode(address)) < 0) {
      throw new BindException(Libc.strerror(Libc.errno()));
    }
  }

  void connect(InetSocketAddress address) throws IOException {
    int result = Libc.connect(fd, transport.scratchAddress, encode(address));
    if (result < 0 && Libc.errno() != Libc.EINPROGRESS) {
      check(result);
    }
  }

  /** Makes its packets take the flow's interface and carry its firewall mark. */
  void steer(Transport.Flow flow) throws IOException {
    String device = flow.device();
    if (device != null) {
      byte[] name = device.getBytes(StandardCharsets.UTF_8);
      scratch.put(0, name);
      long address = transport.scratchAddress;
      if (Libc.setsockopt(fd, Libc.SOL_SOCKET, Libc.SO_BINDTODEVICE, address, name.length) < 0) {
        throw new SocketException(
            Libc.errno() == Libc.ENODEV
                ? "this host has no interface " + device
                : "choosing an interface needs Linux 5.7 or CAP_NET_RAW");
      }
    }
    if (flow.mark() != 0 && trySet(Libc.SOL_SOCKET, Libc.SO_MARK, flow.mark()) < 0) {
      throw new SocketException(
          "a firewall mark needs CAP_NET_ADMIN, or from Linux 5.17 CAP_NET_RAW");
    }
  }

  int localPort() throws IOException {
    readOwnName();
    return Short.toUnsignedInt(Short.reverseBytes(scratch.getShort(2)));
  }

  InetAddress localAddress() throws IOException {
    readOwnName();
    byte[] bytes = new byte[ipv6 ? 16 : 4];
    scratch.get(ipv6 ? 8 : 4, bytes);
    return InetAddress.getByAddress(bytes);
  }

  private void readOwnName() throws IOException {
    scratch.putInt(SCRATCH_LENGTH, SCRATCH_LENGTH);
    check(
        Libc.getsockname(fd, transport.scratchAddress, transport.scratchAddress + SCRATCH_LENGTH));
  }

  /** What the kernel knows of a connected socket's path; 0 if nothing. */
  int pathMtu() {
    boolean known = ipv6 ? get(Libc.SOL_IPV6, Libc.IPV6_MTU) : get(Libc.SOL_IP, Libc.IP_MTU);
    return known ? scratch.getInt(0) : 0;
  }

  /** Whether the kernel can cut a message into datagrams: for UDP, from Linux 4.18. */
  boolean segments() {
    return get(Libc.SOL_UDP, Libc.UDP_SEGMENT);
  }

  int drops() {
    return get(Libc.SOL_SOCKET, Libc.SO_MEMINFO) ? scratch.getInt(MEMINFO_DROPS) : 0;
  }

  /** Empties the error queue, which holds the send times and shares the receive buffer. */
  void readSendTimes(SendTimes receiver) {
    Messages errors = transport.errors;
    HostClock clock = transport.clock();
    long startNs = clock.nowNs();
    int count;
    do {
      count = errors.receive(fd, Libc.MSG_ERRQUEUE);
      if (count > 0) {
        clock.checkForStep();
      }
      for (int i = 0; i < count; i++) {
        int error =
            ipv6
                ? errors.find(i, Libc.SOL_IPV6, Libc.IPV6_RECVERR)
                : errors.find(i, Libc.SOL_IP, Libc.IP_RECVERR);
        long timeNs = errors.timeNs(i, clock, sendTimesReadNs);
        int origin = error == Messages.ABSENT ? 0 : errors.memory.get(error + ERROR_ORIGIN);
        if (origin == ORIGIN_TIMESTAMPING && timeNs != ProbeOutcome.NO_TIME) {
          receiver.onSendTime(errors.memory.getInt(error + ERROR_DATA), timeNs);
        } else if (origin == ORIGIN_ICMP || origin == ORIGIN_ICMP6) {
          passOn(i, error, timeNs, receiver);
        }
      }
    } while (count == errors.capacity);
    sendTimesReadNs = startNs;
  }

  /** Reads a {@code sock_extended_err}, and the sender's address that follows it. */
  private void passOn(int message, int at, long timeNs, SendTimes receiver) {
    Messages errors = transport.errors;
    ByteBuffer memory = errors.memory;
    IcmpError.Kind kind =
        IcmpError.kindOf(ipv6, memory.get(at + ERROR_TYPE) & 0xFF, memory.get(at + ERROR_CODE));
    if (kind == null) {
      return;
    }
    IcmpError error = transport.icmpError;
    error.kind = kind;
    error.timeNs = timeNs;
    error.fromBytes = memory.getShort(at + ERROR_SENDER) == 0 ? 0 : ipv6 ? 16 : 4;
    Arrays.fill(error.from, (byte) 0);
    memory.get(at + ERROR_SENDER + (ipv6 ? 8 : 4), error.from, 0, error.fromBytes);
    error.quote = errors.payloads;
    error.quoteStart = errors.start(message);
    error.quoteBytes = errors.receivedLength(message);
    receiver.onError(error);
  }

  /**
   * Numbers packets from 0 again. Whether a refused one used up a number varies with the kernel.
   */
  void restartNumbering() {
    trySet(Libc.SOL_SOCKET, Libc.SO_TIMESTAMPING, stamping);
    trySet(Libc.SOL_SOCKET, Libc.SO_TIMESTAMPING, stamping | Libc.STAMP_OPT_ID);
  }

  void close() {
    Libc.close(fd);
  }

  private int trySet(int level, int name, int value) {
    scratch.putInt(0, value);
    return Libc.setsockopt(fd, level, name, transport.scratchAddress, Integer.BYTES);
  }

  private boolean get(int level, int name) {
    long address = transport.scratchAddress;
    scratch.putInt(SCRATCH_LENGTH, SCRATCH_LENGTH);
    return Libc.getsockopt(fd, level, name, address, address + SCRATCH_LENGTH) == 0;
  }

  /** Writes a {@code sockaddr_in} or {@code sockaddr_in6} to the scratch memory. */
  private int encode(InetSocketAddress address) {
    InetAddress host = address.getAddress();
    scratch.putShort(2, Short.reverseBytes((short) address.getPort()));
    if (host instanceof Inet6Address scoped) {
      scratch.putShort(0, (short) Libc.AF_INET6).putInt(4, 0).put(8, host.getAddress());
      scratch.putInt(24, scoped.getScopeId());
      return 28;
    }
    scratch.putShort(0, (short) Libc.AF_INET).put(4, host.getAddress()).putLong(8, 0);
    return 16;
  }

  private static int check(int result) throws SocketException {
    if (result < 0) {
      throw new SocketException(Libc.strerror(Libc.errno()));
    }
    return result;
  }
}
