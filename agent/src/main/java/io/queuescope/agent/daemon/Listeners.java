package io.queuescope.agent.daemon;

import io.queuescope.agent.config.Config;
import io.queuescope.agent.http.Site;
import io.queuescope.agent.http.WebServer;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.ProbeEngine;
import io.queuescope.probe.live.Reflector;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.live.Timestamps;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The agent's two ports, HTTP and the reflector. For the control thread. */
final class Listeners implements AutoCloseable {
  private final Timestamps timestamps;
  private final Site site;
  private final ReflectorMeters meters;
  private final Consumer<String> log;
  private @Nullable Config config;

  /** The reflector has a thread of its own, so that a flood of requests delays no probe. */
  private @Nullable ProbeEngine engine;

  private @Nullable WebServer web;
  private @Nullable InetSocketAddress webAddress;
  private @Nullable Reflector reflector;
  private @Nullable ReflectorSettings reflectorSettings;

  Listeners(Timestamps timestamps, Site site, Consumer<String> log) {
    this.timestamps = timestamps;
    this.site = site;
    this.log = log;
    meters = new ReflectorMeters(site.metrics().registry());
  }

  /**
   * Listens as {@code next} says. An old port closes before its successor opens, since the two may
   * overlap, and opens again if that fails.
   *
   * @throws UncheckedIOException with one line that says which port cannot be had
   */
  void configure(Config next) {
    try {
      reflect(next.reflector());
      serve(next.http());
      config = next;
    } catch (UncheckedIOException e) {
      if (config != null) {
        serve(config.http());
        reflect(config.reflector());
      }
      throw e;
    }
  }

  /** Logs what the reflector has turned away, which it keeps to a bounded rate. */
  void logRejections() {
    if (reflector != null) {
      reflector.newRejections().forEach(line -> log.accept("the reflector " + line));
    }
  }

  /** False if the reflector's thread has died. */
  boolean running() {
    return engine == null || engine.running();
  }

  String url() {
    return Objects.requireNonNull(web).url();
  }

  @Override
  public void close() {
    if (engine != null) {
      engine.close();
    }
    stopServing();
  }

  private void stopServing() {
    if (web != null) {
      web.close();
      web = null;
    }
  }

  private void serve(Config.Http http) {
    if (web != null && http.address().equals(webAddress)) {
      web.require(http.access());
      return;
    }
    stopServing();
    web = new WebServer(http.address(), http.access(), site);
    webAddress = http.address();
    if (config != null) {
      log.accept("serving " + web.url());
    }
  }

  private void reflect(@Nullable ReflectorSettings settings) {
    if (Objects.equals(settings, reflectorSettings)) {
      return;
    }
    if (reflector != null) {
      reflector.close();
    }
    reflector = null;
    reflectorSettings = null;
    meters.follow(null);
    if (settings != null) {
      if (engine == null) {
        engine = ProbeEngine.start(timestamps);
      }
      try {
        reflector = engine.reflect(settings);
      } catch (IOException e) {
        throw new UncheckedIOException(e.getMessage(), e);
      }
      reflectorSettings = settings;
      meters.follow(reflector);
    }
  }

  /** Where the reflector listens, for the log; null if there is none. */
  @Nullable String reflectorAddress() {
    return reflector == null ? null : HostPort.format(reflector.address());
  }
}
