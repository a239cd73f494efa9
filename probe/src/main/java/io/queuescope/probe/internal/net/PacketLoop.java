package io.queuescope.probe.internal.net;

import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.IoHandlerContext;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;

/**
 * A Netty event loop that also sleeps until its {@link Timers} are due. Netty's own scheduler would
 * allocate a task for every probe.
 */
public final class PacketLoop extends SingleThreadIoEventLoop {
  private final Timers timers;
  private final long shortestSleepNs;

  private final IoHandlerContext sleep =
      new IoHandlerContext() {
        @Override
        public boolean canBlock() {
          return !hasTasks() && !hasScheduledTasks();
        }

        @Override
        public long delayNanos(long currentTimeNanos) {
          long delayNs = Math.min(timers.delayNs(), PacketLoop.this.delayNanos(currentTimeNanos));
          return Math.max(delayNs, shortestSleepNs);
        }

        @Override
        public long deadlineNanos() {
          // Netty only compares deadlines, to skip setting a timer that is set already.
          return ++sleeps;
        }
      };

  private long sleeps;

  /**
   * A loop whose thread starts with its first task.
   *
   * @param shortestSleepNs keeps a handler that cannot sleep more briefly from spinning
   */
  PacketLoop(IoHandlerFactory handler, Timers timers, long shortestSleepNs) {
    super((IoEventLoopGroup) null, new DefaultThreadFactory("packets", true), handler);
    this.timers = timers;
    this.shortestSleepNs = shortestSleepNs;
  }

  @Override
  protected int runIo() {
    int handled = ioHandler().run(sleep);
    timers.fireDue();
    return handled;
  }
}
