package io.queuescope.agent.http;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.handler.codec.http.DefaultHttpContent;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/**
 * A response body, written from a worker thread. Each piece waits for the socket to take it, so a
 * slow reader costs no memory.
 */
final class ResponseStream extends OutputStream {
  private static final int PIECE_BYTES = 64 * 1024;

  private final Channel channel;
  private final Duration stall;

  private ResponseStream(Channel channel, Duration stall) {
    this.channel = channel;
    this.stall = stall;
  }

  static OutputStream open(Channel channel, Duration stall, boolean gzip) throws IOException {
    OutputStream out = new BufferedOutputStream(new ResponseStream(channel, stall), PIECE_BYTES);
    return gzip ? new BufferedOutputStream(new QuickGzip(out)) : out;
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    ChannelFuture sent =
        channel.writeAndFlush(new DefaultHttpContent(Unpooled.copiedBuffer(bytes, offset, length)));
    try {
      if (!sent.await(stall.toMillis()) || !sent.isSuccess()) {
        throw new IOException("the client has stopped reading", sent.cause());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("the server is closing", e);
    }
  }

  /** Metrics repeat themselves so much that the fastest level shrinks them nearly as well. */
  private static final class QuickGzip extends GZIPOutputStream {
    QuickGzip(OutputStream out) throws IOException {
      super(out, 8192);
      def.setLevel(Deflater.BEST_SPEED);
    }
  }
}
