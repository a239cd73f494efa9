package io.queuescope.agent.http;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.ssl.SslContext;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/**
 * Serves the page, the metrics and the API. It has an event loop of its own, and workers that make
 * the long answers, so neither probing nor a health check waits for a scrape.
 */
public final class WebServer implements AutoCloseable {
  private static final int WORKERS = 4;

  private final EventLoopGroup loop =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("http", true), NioIoHandler.newFactory());
  private final ExecutorService workers =
      Executors.newFixedThreadPool(WORKERS, new DefaultThreadFactory("http-worker", true));
  private final Set<Connection> connections = new HashSet<>();
  private final Routes routes;
  private final Limits limits;
  private final InetSocketAddress address;
  private volatile Access access;

  /**
   * Listens on {@code address}; port 0 takes a free one.
   *
   * @throws UncheckedIOException with one line that says why it cannot
   */
  public WebServer(InetSocketAddress address, Access access, Site site) {
    this(address, access, site, Limits.DEFAULT);
  }

  WebServer(InetSocketAddress address, Access access, Site site, Limits limits) {
    this.access = access;
    this.limits = limits;
    routes = new Routes(site);
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            // A pool would hold megabytes for a scrape every few seconds.
            .childOption(ChannelOption.ALLOCATOR, new UnpooledByteBufAllocator(false))
            .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    accept(channel);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      close();
      String why = address.isUnresolved() ? "unknown host" : bound.cause().getMessage();
      throw new UncheckedIOException(
          "cannot serve HTTP on " + NetUtil.toSocketAddressString(address) + ": " + why,
          new IOException(bound.cause()));
    }
    int port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    this.address = new InetSocketAddress(address.getAddress(), port);
  }

  public int port() {
    return address.getPort();
  }

  /** The page's address, for a browser on this host. */
  public String url() {
    String host =
        address.getAddress().isAnyLocalAddress()
            ? "127.0.0.1"
            : NetUtil.toAddressString(address.getAddress());
    return (access.tls() == null ? "http://" : "https://")
        + NetUtil.toSocketAddressString(host, port())
        + "/";
  }

  /** Changes the password for further requests, and TLS for further connections. */
  public void require(Access next) {
    boolean otherScheme = (access.tls() == null) != (next.tls() == null);
    access = next;
    if (otherScheme) {
      loop.execute(() -> Set.copyOf(connections).forEach(Connection::close));
    }
  }

  @Override
  public void close() {
    workers.shutdownNow();
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
  }

  Reply answer(HttpRequest request) {
    return routes.answer(request, access);
  }

  void work(Runnable task) {
    workers.execute(task);
  }

  private void accept(Channel channel) {
    Connection connection = new Connection(this, channel, limits);
    connections.add(connection);
    channel.closeFuture().addListener(closed -> connections.remove(connection));
    SslContext tls = access.tls();
    if (tls != null) {
      channel.pipeline().addLast(tls.newHandler(channel.alloc()));
    }
    HttpDecoderConfig sizes =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(Limits.REQUEST_LINE_BYTES)
            .setMaxHeaderSize(Limits.HEADER_BYTES);
    channel.pipeline().addLast(connection.firstByteWatch(), new HttpServerCodec(sizes), connection);
    if (connections.size() > limits.connections()) {
      // Refusing the newcomer would let idle connections lock the scraper out.
      long nowNs = System.nanoTime();
      Connection longestWaiting =
          Collections.max(connections, Comparator.comparingLong(each -> each.waitedNs(nowNs)));
      connections.remove(longestWaiting);
      longestWaiting.close();
    }
  }
}
