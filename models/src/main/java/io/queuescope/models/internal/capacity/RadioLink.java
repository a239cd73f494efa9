package io.queuescope.models.internal.capacity;

import java.util.Set;

/** A one-way link between numbered nodes, which cannot be heard while an interferer sends. */
public record RadioLink(int sender, int receiver, Set<Integer> interferers, double capacityBps) {
  /** Whether the two cannot be on together under spatial TDMA. A link conflicts with itself. */
  boolean conflictsWith(RadioLink other) {
    return sender == other.sender
        || receiver == other.receiver
        || isJammedBy(other.sender)
        || other.isJammedBy(sender);
  }

  /** Whether nothing gets across while another node sends. */
  boolean isJammedBy(int node) {
    return node != sender && (node == receiver || interferers.contains(node));
  }
}
