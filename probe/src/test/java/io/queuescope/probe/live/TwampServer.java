package io.queuescope.probe.live;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The control side of a TWAMP server, written from RFC 5357. A reflector answers its sessions. */
final class TwampServer implements AutoCloseable {
  final List<ByteBuffer> requests = new CopyOnWriteArrayList<>();
  final List<Integer> lastCommands = new CopyOnWriteArrayList<>();
  volatile int modes = 7;
  volatile int serverAccept;
  volatile int sessionAccept;
  volatile int startAccept;

  /** Refuses a request that names addresses, as a server does when a NAT has changed ours. */
  volatile boolean behindNat;

  private final ServerSocket listener = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"));
  private final int testPort;
  private volatile Socket client;

  TwampServer(int testPort) throws IOException {
    this.testPort = testPort;
  }

  /** Starts serving, and gives the control address. */
  InetSocketAddress start() {
    Thread thread = new Thread(this::serve, "twamp-server");
    thread.setDaemon(true);
    thread.start();
    return (InetSocketAddress) listener.getLocalSocketAddress();
  }

  void dropClient() throws IOException {
    client.close();
  }

  private void serve() {
    while (!listener.isClosed()) {
      try (Socket accepted = listener.accept()) {
        client = accepted;
        converse(new DataInputStream(accepted.getInputStream()), accepted.getOutputStream());
      } catch (IOException ended) {
        // The client has gone, or the test is over.
      }
    }
  }

  private void converse(DataInputStream in, OutputStream out) throws IOException {
    // In two pieces, as TCP may deliver it.
    byte[] greeting = ByteBuffer.allocate(64).putInt(12, modes).putInt(48, 1024).array();
    out.write(greeting, 0, 13);
    out.write(greeting, 13, 51);
    int mode = read(in, 164).getInt(0);
    out.write(ByteBuffer.allocate(48).put(15, (byte) (mode == 1 ? serverAccept : 3)).array());
    ByteBuffer request = read(in, 112);
    requests.add(request);
    int accept = behindNat && request.getInt(16) != 0 ? 1 : sessionAccept;
    out.write(ByteBuffer.allocate(48).put(0, (byte) accept).putShort(2, (short) testPort).array());
    int command = read(in, 32).get(0);
    out.write(ByteBuffer.allocate(32).put(0, (byte) (command == 2 ? startAccept : 3)).array());
    lastCommands.add((int) read(in, 32).get(0));
  }

  private static ByteBuffer read(DataInputStream in, int bytes) throws IOException {
    byte[] message = new byte[bytes];
    in.readFully(message);
    return ByteBuffer.wrap(message);
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
