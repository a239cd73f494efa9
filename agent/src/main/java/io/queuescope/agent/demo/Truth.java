package io.queuescope.agent.demo;

/**
 * What the demo's bottleneck counted while probes came.
 *
 * @param crossBps offered, dropped packets included
 * @param load all offered traffic over the capacity
 * @param bufferSeconds the time to send a full buffer of packets of the mean size admitted
 * @param bufferPackets counts the packet in service
 */
public record Truth(
    double capacityBps, double crossBps, double load, double bufferSeconds, int bufferPackets) {}
