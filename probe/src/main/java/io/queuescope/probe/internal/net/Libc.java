package io.queuescope.probe.internal.net;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The calls and constants of 64-bit Linux that Netty does not offer. Pointers are passed as plain
 * addresses, so that a call allocates nothing.
 */
final class Libc {
  static final int AF_INET = 2;
  static final int AF_INET6 = 10;
  static final int SOCK_STREAM = 1;
  static final int SOCK_DGRAM = 2;
  static final int SOCK_RAW = 3;
  static final int NONBLOCK_CLOEXEC = 0x800 | 0x80000;
  static final int PROTOCOL_ICMP = 1;
  static final int PROTOCOL_ICMPV6 = 58;

  static final int SOL_SOCKET = 1;
  static final int SO_REUSEADDR = 2;
  static final int SO_SNDBUF = 7;
  static final int SO_RCVBUF = 8;
  static final int SO_KEEPALIVE = 9;
  static final int SO_BINDTODEVICE = 25;
  static final int SO_SNDBUFFORCE = 32;
  static final int SO_RCVBUFFORCE = 33;
  static final int SO_MARK = 36;
  static final int SO_TIMESTAMPING = 37;
  static final int SO_MEMINFO = 55;

  static final int SOL_TCP = 6;
  static final int TCP_KEEPIDLE = 4;

  static final int SOL_UDP = 17;
  static final int UDP_SEGMENT = 103;

  static final int SOL_IP = 0;
  static final int IP_TOS = 1;
  static final int IP_TTL = 2;
  static final int IP_PKTINFO = 8;
  static final int IP_MTU_DISCOVER = 10;
  static final int IP_RECVERR = 11;
  static final int IP_RECVTTL = 12;
  static final int IP_RECVTOS = 13;
  static final int IP_MTU = 14;

  static final int SOL_IPV6 = 41;
  static final int IPV6_UNICAST_HOPS = 16;
  static final int IPV6_MTU_DISCOVER = 23;
  static final int IPV6_MTU = 24;
  static final int IPV6_RECVERR = 25;
  static final int IPV6_V6ONLY = 26;
  static final int IPV6_RECVPKTINFO = 49;
  static final int IPV6_PKTINFO = 50;
  static final int IPV6_RECVHOPLIMIT = 51;
  static final int IPV6_HOPLIMIT = 52;
  static final int IPV6_RECVTCLASS = 66;
  static final int IPV6_TCLASS = 67;

  static final int PMTUDISC_DONT = 0;
  static final int PMTUDISC_DO = 2;

  static final int STAMP_RX_SOFTWARE = 1 << 3;
  static final int STAMP_REPORT_SOFTWARE = 1 << 4;
  static final int STAMP_OPT_ID = 1 << 7;
  static final int STAMP_TX_SCHED = 1 << 8;
  static final int STAMP_OPT_TSONLY = 1 << 11;

  static final int MSG_ERRQUEUE = 0x2000;
  static final int MSG_NOSIGNAL = 0x4000;
  static final int EAGAIN = 11;
  static final int ENODEV = 19;
  static final int EMSGSIZE = 90;
  static final int ENOBUFS = 105;
  static final int EINPROGRESS = 115;

  static {
    Native.register(Libc.class, Platform.C_LIBRARY_NAME);
  }

  private Libc() {}

  static native int socket(int domain, int type, int protocol);

  static native int close(int fd);

  static native int bind(int fd, long address, int length);

  static native int connect(int fd, long address, int length);

  static native int getsockname(int fd, long address, long length);

  static native int setsockopt(int fd, int level, int name, long value, int length);

  static native int getsockopt(int fd, int level, int name, long value, long length);

  static native long send(int fd, long buffer, long length, int flags);

  static native long recv(int fd, long buffer, long length, int flags);

  static native long sendmsg(int fd, long message, int flags);

  static native int sendmmsg(int fd, long messages, int count, int flags);

  static native int recvmmsg(int fd, long messages, int count, int flags, long timeout);

  static native int clock_gettime(int clock, long time);

  static native int adjtimex(long state);

  static native int prctl(int option, long second, long third, long fourth, long fifth);

  static native long syscall(long number, long first, long second, long third, long fourth);

  static native String strerror(int error);

  /** The errno of this thread's last call. */
  static int errno() {
    return Native.getLastError();
  }

  /** Whether a filter, such as systemd's, might end the process for making an unusual call. */
  static boolean filtered() {
    try {
      return !Files.readString(Path.of("/proc/self/status")).contains("Seccomp:\t0");
    } catch (IOException e) {
      return true;
    }
  }

  /** Zeroed memory for a C structure. It lives as long as the buffer is reachable. */
  static ByteBuffer memory(int bytes) {
    return ByteBuffer.allocateDirect(bytes).order(ByteOrder.nativeOrder());
  }

  static long addressOf(ByteBuffer direct) {
    return Pointer.nativeValue(Native.getDirectBufferPointer(direct));
  }
}
