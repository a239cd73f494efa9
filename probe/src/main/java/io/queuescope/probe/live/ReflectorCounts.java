package io.queuescope.probe.live;

/**
 * What a reflector did with the datagrams it read. Each is counted once, so {@code received} is the
 * sum of the counts from {@code reflected} to {@code sendErrors}.
 *
 * @param notAllowed from outside the allow-list, or addressed to a group
 * @param loops replies, and packets from services that answer anything
 * @param socketDrops dropped by the socket before they were read
 * @param sessions the senders now in the table
 */
public record ReflectorCounts(
    long received,
    long reflected,
    long tooShort,
    long notAllowed,
    long rateLimited,
    long unauthenticated,
    long loops,
    long sendErrors,
    long socketDrops,
    long sessions) {}
