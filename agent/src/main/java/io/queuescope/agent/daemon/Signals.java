package io.queuescope.agent.daemon;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * Catches POSIX signals. The JDK's only way is {@code sun.misc.Signal}, which it keeps for this use
 * (JEP 260); reflection avoids a compiler warning that cannot be switched off.
 */
public final class Signals {
  private Signals() {}

  /**
   * Runs {@code action}, on a thread of its own, at each signal of a name such as {@code HUP}.
   * Where the platform has no such signal, or the process was started ignoring it, it never runs.
   */
  public static void on(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance(name),
              MethodHandleProxies.asInterfaceInstance(
                  handler, MethodHandles.dropArguments(run, 0, signal)));
    } catch (ReflectiveOperationException unavailable) {
      // The JVM's default stays, and changed files are still noticed.
    }
  }
}
