package io.queuescope.collector;

/**
 * Something that a user should know or can act on.
 *
 * @param code a fixed name for programs, such as {@code port_closed} or {@code mtu}
 * @param text one clause for people, without a capital or a full stop
 */
public record Finding(String code, String text) {}
