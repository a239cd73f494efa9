package io.queuescope.system.soak;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;

/**
 * The control side of a TWAMP server (RFC 5357, section 3), which grants every session. Its
 * argument is its TCP port, and also the UDP port of a reflector that answers the sessions.
 */
final class TwampControl {
  private static final int OPEN_MODE = 1;

  private TwampControl() {}

  public static void main(String[] arguments) throws IOException {
    int port = Integer.parseInt(arguments[0]);
    try (ServerSocket listener = new ServerSocket(port)) {
      System.out.println("listening");
      while (true) {
        Socket client = listener.accept();
        new Thread(() -> serve(client, port)).start();
      }
    }
  }

  /** Zeros in an answer accept what was asked. */
  private static void serve(Socket client, int testPort) {
    try (client) {
      DataInputStream in = new DataInputStream(client.getInputStream());
      OutputStream out = client.getOutputStream();
      out.write(ByteBuffer.allocate(64).putInt(12, OPEN_MODE).array()); // Server-Greeting
      in.readFully(new byte[164]); // Set-Up-Response
      out.write(new byte[48]); // Server-Start
      in.readFully(new byte[112]); // Request-TW-Session
      out.write(ByteBuffer.allocate(48).putShort(2, (short) testPort).array()); // Accept-Session
      in.readFully(new byte[32]); // Start-Sessions
      out.write(new byte[32]); // Start-Ack
      in.readFully(new byte[32]); // Stop-Sessions
    } catch (IOException gone) {
      // A client may leave without a word.
    }
  }
}
