package io.queuescope.probe.internal.net;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;

/** A TCP connection for a few short messages. No call waits, so its user asks again and again. */
public interface ControlSocket {
  /**
   * Adds what has arrived to {@code into}, as far as it has room.
   *
   * @throws IOException if the connection could not be made, or has ended
   */
  void read(ByteBuffer into) throws IOException;

  /** Sends a message, which must be small enough for the socket's buffer. */
  void write(ByteBuffer message) throws IOException;

  /** This host's end, once something has arrived. */
  InetAddress localAddress() throws IOException;

  void close();
}
