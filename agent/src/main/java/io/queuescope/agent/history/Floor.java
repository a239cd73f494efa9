package io.queuescope.agent.history;

/**
 * A path's delay with empty queues. An agent that restarts behind a full queue cannot measure it.
 *
 * @param route the address and the settings that it holds for
 */
public record Floor(String route, double seconds) {}
