package io.queuescope.probe.internal.net;

import java.net.InetSocketAddress;

/** A reflector's socket. Times are on the {@link HostClock}'s timeline. */
public interface ServiceSocket {
  /** Asks for no send time. */
  long NO_TAG = -1;

  /** Takes what the socket reads. */
  interface Listener {
    void onRequest(Request request);

    /** The reply with this tag left at {@code timeNs}. It may be told twice, or never. */
    void onSent(long tag, long timeNs);
  }

  InetSocketAddress address();

  /** The datagrams that this socket has dropped for lack of room; 0 if it cannot tell. It wraps. */
  int drops();

  void close();
}
