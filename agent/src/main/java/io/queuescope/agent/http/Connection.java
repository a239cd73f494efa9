package io.queuescope.agent.http;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** One client: a request at a time, always under a deadline. The server's event loop owns it. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write ends in a closed connection.
final class Connection extends SimpleChannelInboundHandler<HttpObject> {
  private static final String CONTENT_POLICY =
      "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none';"
          + " frame-ancestors 'none'";
  private static final Pattern ACCEPTS_GZIP =
      Pattern.compile("(?i)\\bgzip\\b(?! *; *q=0(\\.0*)? *(,|$))");

  private enum State {
    IDLE,
    READING,
    ANSWERING
  }

  private final WebServer server;
  private final Channel channel;
  private final Limits limits;
  private State state = State.READING;
  private Future<?> deadline;
  private long sinceNs = System.nanoTime();
  private boolean keepAlive;

  Connection(WebServer server, Channel channel, Limits limits) {
    this.server = server;
    this.channel = channel;
    this.limits = limits;
    deadline = closeAfter(limits.request());
  }

  /** A handler for the place before the decoder, where the start of a request can be seen. */
  ChannelInboundHandlerAdapter firstByteWatch() {
    return new ChannelInboundHandlerAdapter() {
      @Override
      public void channelRead(ChannelHandlerContext context, Object bytes) {
        if (state == State.IDLE) {
          enter(State.READING, limits.request());
        }
        context.fireChannelRead(bytes);
      }
    };
  }

  /** For how long it has been without a whole request; -1 while one is answered. */
  long waitedNs(long nowNs) {
    return state == State.ANSWERING ? -1 : nowNs - sinceNs;
  }

  void close() {
    channel.close();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    deadline.cancel(false);
  }

  /** A client may close its own side after the request, and still wait for the answer. */
  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      keepAlive = false;
      if (state != State.ANSWERING) {
        close();
      }
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    close();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
    if (!(message instanceof HttpRequest request)) {
      return;
    }
    if (state == State.ANSWERING) {
      // RFC 9112 9.3.2: a client that pipelines sends again what a closed connection left open.
      keepAlive = false;
      channel.config().setAutoRead(false);
      return;
    }
    enter(State.ANSWERING, limits.response());
    keepAlive = false;
    if (request.decoderResult().isFailure()) {
      send(malformed(request.decoderResult().cause()));
    } else if (HttpUtil.getContentLength(request, 0L) > 0
        || request.headers().contains(HttpHeaderNames.TRANSFER_ENCODING)) {
      send(Reply.text(HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE, "No route takes a body."));
    } else {
      keepAlive =
          HttpUtil.isKeepAlive(request) && request.protocolVersion().equals(HttpVersion.HTTP_1_1);
      Reply reply = server.answer(request);
      if (reply instanceof Reply.Streamed streamed) {
        stream(request, streamed);
      } else {
        send((Reply.Whole) reply);
      }
    }
  }

  private static Reply.Whole malformed(Throwable cause) {
    if (cause instanceof TooLongHttpLineException) {
      return Reply.text(HttpResponseStatus.REQUEST_URI_TOO_LONG, "The request line is too long.");
    }
    return cause instanceof TooLongHttpHeaderException
        ? Reply.text(
            HttpResponseStatus.REQUEST_HEADER_FIELDS_TOO_LARGE, "The headers are too long.")
        : Reply.text(HttpResponseStatus.BAD_REQUEST, "This is not an HTTP request.");
  }

  private void send(Reply.Whole reply) {
    HttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1, reply.status(), Unpooled.wrappedBuffer(reply.body()));
    describe(response, reply.contentType());
    HttpUtil.setContentLength(response, reply.body().length);
    if (reply.status().equals(HttpResponseStatus.UNAUTHORIZED)) {
      response
          .headers()
          .set(HttpHeaderNames.WWW_AUTHENTICATE, "Basic realm=\"Queuescope\", charset=\"UTF-8\"");
    } else if (reply.status().equals(HttpResponseStatus.METHOD_NOT_ALLOWED)) {
      response.headers().set(HttpHeaderNames.ALLOW, "GET, HEAD");
    }
    finish(response);
  }

  private void stream(HttpRequest request, Reply.Streamed reply) {
    HttpResponse head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
    describe(head, reply.contentType());
    // An HTTP/1.0 client knows no chunks, and reads until the connection closes.
    HttpUtil.setTransferEncodingChunked(
        head, request.protocolVersion().equals(HttpVersion.HTTP_1_1));
    head.headers().set(HttpHeaderNames.VARY, "Accept, Accept-Encoding");
    boolean gzip =
        ACCEPTS_GZIP.matcher(request.headers().get(HttpHeaderNames.ACCEPT_ENCODING, "")).find();
    if (gzip) {
      head.headers().set(HttpHeaderNames.CONTENT_ENCODING, HttpHeaderValues.GZIP);
    }
    channel.write(head);
    if (request.method().equals(HttpMethod.HEAD)) {
      finish(LastHttpContent.EMPTY_LAST_CONTENT);
    } else {
      server.work(() -> writeBody(reply.body(), gzip));
    }
  }

  /** Runs on a worker. A body that fails lacks its last chunk, so no client takes it for whole. */
  private void writeBody(Reply.Body body, boolean gzip) {
    boolean whole = false;
    try {
      if (channel.isActive()) {
        OutputStream out = ResponseStream.open(channel, limits.stall(), gzip);
        body.writeTo(out);
        out.close();
        whole = true;
      }
    } catch (IOException clientGone) {
      // Nobody is left to tell.
    } finally {
      if (whole) {
        finish(LastHttpContent.EMPTY_LAST_CONTENT);
      } else {
        close();
      }
    }
  }

  private void describe(HttpResponse response, String contentType) {
    HttpUtil.setKeepAlive(response, keepAlive);
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, contentType)
        .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, CONTENT_POLICY)
        .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE)
        .set("x-content-type-options", "nosniff");
  }

  /** The listener is in place before the write, so it has run when the next request is read. */
  private void finish(HttpObject last) {
    channel.writeAndFlush(
        last,
        channel
            .newPromise()
            .addListener(
                sent -> {
                  if (sent.isSuccess() && keepAlive) {
                    sinceNs = System.nanoTime();
                    enter(State.IDLE, limits.idle());
                  } else {
                    close();
                  }
                }));
  }

  private void enter(State next, Duration allowed) {
    state = next;
    deadline.cancel(false);
    deadline = closeAfter(allowed);
  }

  private Future<?> closeAfter(Duration allowed) {
    return channel.eventLoop().schedule(this::close, allowed.toNanos(), TimeUnit.NANOSECONDS);
  }
}
